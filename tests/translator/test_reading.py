"""What the Python looks like: its own operators where they are right, a helper where not."""

import textwrap

import pytest

import lsp2py

MODEL = "x[i in 0..9] <- bool(); y <- int(0, 9); r <- list(5); "

# The body of a function, and the lines that its translation must end with.
PLAIN = [
    ("for [i in 0..n-1] f(i);", "for i in range(n):\n    f(i)"),
    ("for [i in 1..n] f(i);", "for i in range(1, n + 1):\n    f(i)"),
    (
        "for [i in a...n+1 : i != 2] f(i);",
        "for i in range(a, n + 1):\n    if i != 2:\n        f(i)",
    ),
    ("for [k, v in m] f(k, v);", "for k, v in ls.pairs(m):\n    f(k, v)"),
    ("for [1..3] f();", "for _ in range(1, 4):\n    f()"),
    (
        "for [i in a][j in b] if (i < j) break;",
        "for i, j in ((i, j) for i in a for j in b):\n    if i < j:\n        break",
    ),
    (
        "if (a == nil) f(); else if (a < 2 && !(b > 1)) g(); else h();",
        "if a is None:\n    f()\nelif a < 2 and not (b > 1):\n    g()\nelse:\n    h()",
    ),
    ("if (flag) f();", "if ls.truth(flag):\n    f()"),
    ("local ok = a < b; if (ok) f();", "ok = a < b\nif ok:\n    f()"),
    ("while (!f.eof()) n += 1;", "while not f.eof():\n    n += 1"),
    ("do n -= 1; while (n > 0);", "while True:\n    n -= 1\n    if not (n > 0):\n        break"),
    ("return a < b < c;", "return (a < b) < c"),
    ("return a > 0 ? 1e-6 : -inf;", "return 1e-6 if a > 0 else -ls.inf"),
    ("return a / 2 + a / b;", "return a / 2 + ls.div(a, b)"),
    ("for [i in 0..9] f(i % 2, a % 2);", "for i in range(10):\n    f(i % 2, ls.mod(a, 2))"),
    ('println("n = " + n + "!");', 'ls.println("n = ", n, "!")'),
    ('return "n" + n + "!";', 'return ls.String("n") + n + "!"'),
    ('return "" + n;', "return ls.toString(n)"),
    ('return s == "a" || s == "5";', 'return s == "a" or s == ls.String("5")'),
    ('return {{1, 2}, {"w": 3}};', 'return ls.Map([[1, 2], {"w": 3}])'),
    (
        f"m = {{{{{', '.join(['-100'] * 14)}}}, {{1}}}};",
        f"m = ls.Map([\n    [\n        {'-100, ' * 11}-100,\n        -100, -100,\n    ],\n    [1],\n])  # fmt: skip",
    ),
    ("return map[i in m](i);", "return ls.Map(i for i in m)"),
    ("return data.items[0].size;", "return data.items[0].size"),
    ("return data.title;", 'return ls.member(data, "title")'),
    ("w[i in 0...n] = 2 * i;", "for i in range(n):\n    w[i] = 2 * i"),
    ("w[i in 0...n] = i; f(w);", "w = ls.fill(w, {i: i for i in range(n)})\nf(w)"),
    ("w[a][b][i in 0...n] = i;", "for i in range(n):\n    w[a, b, i] = i"),
    ("ok = a < b; if (ok) f();", "ok = a < b\nif ok:\n    f()"),
    ("w[0] = 1; w[i in 1...n] = w[i-1];", "w[0] = 1\nfor i in range(1, n):\n    w[i] = w[i - 1]"),
    ("d[a][b] = 1; d[a][b] += 2;", "d[a, b] = 1\nd[a][b] += 2"),
    ("m[a] = 1; m[b] = 2; f(m);", "m = ls.put(m, a, 1)\nm[b] = 2\nf(m)"),
    ("t[s.readInt()] = s.readInt();", "ls.put(t, s.readInt(), s.readInt())"),
    ("for [job in jobs] job.end = job.size + 1;", "for job in jobs:\n    job.end = job.size + 1"),
    ("opt.param.timeLimit = 5;", "opt.param.timeLimit = 5"),
    ("local half = v => v / 2; f(half);", "def half(v):\n    return v / 2\n\nf(half)"),
    ("{ local k = 1; f(k); } { local k = 2; f(k); }", "k = 1\nf(k)\nk = 2\nf(k)"),
    ("for [k in m] f(k); f(k);", "for k_ in m:\n    f(k_)\nf(k)"),
    ("f(sum[k in m](k), k);", "f(ls.sum(k for k in m), k)"),
    ("local unused = f();", "_unused = f()"),
    ("try f(); catch (e) throw;", "try:\n    f()\nexcept ls.catchable():\n    raise"),
    ("with (s = f()) s.close();", "with f() as s:\n    s.close()"),
]
MODELLED = [
    ("constraint x[0] && !x[1] || y > 2;", "ls.constraint((x[0] & ~x[1]) | (y > 2))"),
    ("constraint x[0] == 1 && y <= w[0];", "ls.constraint((x[0] == 1) & (y <= w[0]))"),
    ("constraint n > 0 && y <= w[n];", "ls.constraint(n > 0 and y <= w[n])"),
    ("z <- x[0] ? w[0] : 0;", "z = ls.iif(x[0], w[0], 0)"),
    ("z <- w[0] * y + w[1];", "z = w[0] * y + w[1]"),
    ("z <- y / n + y % n;", "z = y / n + y % n"),
    ("z <- w[0];", "z = ls.link(w[0])"),
    ("z <- sum[i in 0...n](x[i]);", "z = ls.active.sum(x[i] for i in range(n))"),
    (
        "z <- sum(0..count(r)-1, i => i > 0 ? w[r[i]] : 0);",
        "z = ls.sum(ls.range(0, ls.count(r)), lambda i: ls.iif(i > 0, w[r[i]], 0))",
    ),
    ("y.value = 1; x[3].value = 0;", "y.value = 1\nls.place(x, 3).value = 0"),
    ("with (r = n) { z <- bool(); } z.value = 1;", "z.value = 1"),
    ("if (n > 0) z <- bool(); z.value = 1;", "ls.place(z).value = 1"),
    (
        "t = n > 0 ? y : 1; for [i in 0..2] constraint t || i + 1 == 2 || w[i];",
        "    ls.constraint(ls.either(t, i + 1 == 2, lambda i=i: w[i]))",
    ),
    ("t = n > 0 ? y : 1; z <- t ? w[0] : 0;", "z = ls.link(ls.choose(t, lambda: w[0], lambda: 0))"),
]


def body_of(statements):
    text = lsp2py.translate(f"function model() {{ {statements} }}")
    return textwrap.dedent(text.partition("def model():\n")[2].partition("\n\n\nif __name__")[0])


@pytest.mark.parametrize(("statements", "expected"), PLAIN)
def test_plain_statements(statements, expected):
    assert f"\n{body_of(statements)}".endswith(f"\n{expected}")


@pytest.mark.parametrize(("statements", "expected"), MODELLED)
def test_model_statements(statements, expected):
    assert body_of(MODEL + statements).endswith(f"\n{expected}")


def test_data_from_json_needs_no_more_helpers_than_other_data():
    text = lsp2py.translate("""use json;
        function model() {
            local data = json.parse("in.json");
            w[i in 0...data.n][j in 0...data.n] = data.cost[i][j] + 1;
            x[job in data.jobs] <- bool();
            for [job in data.jobs] constraint job.size > 2 ? x[job] : !x[job];
        }""")
    assert "w[i, j] = data.cost[i][j] + 1" in text
    assert "ls.constraint(x[job] if job.size > 2 else ~x[job])" in text


SOURCE = """\
/* A header,
 * on two lines. */

use io;
use math;

// Reads the size.
// Needs a file.
function input() {
    // First the name.
    local file = io.openRead(path);  // Beside.

    if (file.eof()) { // Nothing there.
        /* Only a comment. */
    }
    // Otherwise:
    else if (strict) n = f(1, /* inside */ 2);
    // At the end.
}

function model() { minimize n; }
// The last word.
"""
EXPECTED = '''\
"""Translated from size.lsp by lsp2py."""

# A header,
# on two lines.

import lsp2py_runtime as ls
from lsp2py_runtime import io

# Read but never assigned: set these from the command line or from Python.
path = strict = f = None

# Set by input().
n = None


def input():
    """Reads the size.
    Needs a file.
    """
    global n
    # First the name.
    file = io.openRead(path)  # Beside.

    if file.eof():
        # Nothing there.
        # Only a comment.
        pass
    # Otherwise:
    elif ls.truth(strict):
        # inside
        n = f(1, 2)
    # At the end.


def model():
    ls.minimize(n)


# The last word.

if __name__ == "__main__":
    ls.main()
'''


def test_comments_and_blank_lines_survive():
    assert lsp2py.translate(SOURCE, name="size.lsp").rpartition("\n# lsp2py ")[0] == EXPECTED


def test_a_class_reads_as_a_class():
    text = lsp2py.translate("""
        /** A place. */
        class Stop {
            id;
            tags = {};
            static LIMIT = 10;
            // Makes one.
            constructor(id) { this.id = id; this.tags[id] = 1; }
        }
        final class Depot extends Stop {
            static make() { return new Depot(); }
            constructor() { super(0); }
        }""")
    assert (
        textwrap.dedent('''\
        class Stop(ls.Object):
            """A place."""

            id = ls.field()
            tags = ls.field(compute=lambda self: ls.Map())
            LIMIT = 10

            def __init__(self, id):
                """Makes one."""
                self.id = id
                self.tags = ls.put(self.tags, id, 1)


        class Depot(Stop, final=True):
            @staticmethod
            def make():
                return Depot()

            def __init__(self):
                super().__init__(0)
        ''')
        in text
    )
