"""`lsp2py translate`."""

from pathlib import Path

import pytest

from programs import lsp2py, python

HALF = "function main() { print(7 / 2); }"


@pytest.fixture(autouse=True)
def source(folder):
    Path("m.lsp").write_text(HALF)


def test_it_writes_beside_the_source_or_where_it_is_told():
    printed = lsp2py("translate", "m.lsp", "-o", "-").out
    assert sorted(Path().iterdir()) == [Path("m.lsp")]
    lsp2py("translate", "m.lsp")
    lsp2py("translate", "m.lsp", "-o", "out/other.py")
    assert Path("m.py").read_text() == Path("out/other.py").read_text() == printed


def test_check_shows_a_diff_and_writes_nothing():
    assert lsp2py("translate", "--check", "m.lsp").status == 1
    lsp2py("translate", "m.lsp")
    Path("m.py").write_bytes(Path("m.py").read_bytes().replace(b"\n", b"\r\n"))
    assert lsp2py("translate", "--check", "m.lsp").status == 0

    Path("m.lsp").write_text(HALF.replace("7", "9"))
    outcome = lsp2py("translate", "--check", "m.lsp")
    assert outcome.status == 1
    assert "+    ls.print(9 / 2)" in outcome.out
    assert "7 / 2" in Path("m.py").read_text()
    assert lsp2py("translate", "m.lsp").status == 0
    assert "9 / 2" in Path("m.py").read_text()


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda text: text.replace("7", "8", 1), "was edited"),
        (lambda text: text + "print('more')\n", "was edited"),
        (lambda text: "x = 1\n", "not written by lsp2py"),
    ],
)
def test_other_peoples_work_needs_force(edit, cause):
    lsp2py("translate", "m.lsp")
    Path("m.py").write_text(edited := edit(Path("m.py").read_text()))
    outcome = lsp2py("translate", "m.lsp")
    assert (outcome.status, Path("m.py").read_text()) == (1, edited)
    assert cause in outcome.err
    assert lsp2py("translate", "--force", "m.lsp").status == 0
    assert python("m.py", "--quiet").out == "3.5"


def test_even_force_spares_the_source():
    assert lsp2py("translate", "--force", "m.lsp", "-o", "m.lsp").status == 2
    assert Path("m.lsp").read_text() == HALF


def test_a_folder_goes_on_after_a_fault():
    Path("lib").mkdir()
    Path("a.lsp").write_text("function {")
    Path("random.hxm").write_text("use lib.x; function main() { print(x.f()); }")
    Path("lib/x.lsp").write_text("use lib.y; function f() { return y.g(); }")
    Path("lib/y.lsp").write_text("function g() { return 1; }")
    outcome = lsp2py("translate", ".")
    assert (outcome.status, outcome.err.count("syntax error")) == (1, 1)
    written = sorted(path.as_posix() for path in Path().rglob("*.py"))
    assert written == ["lib/x.py", "lib/y.py", "m.py", "random_lsp.py"]
    assert python("random_lsp.py", "--quiet").out == "1"


def test_two_sources_never_share_a_translation():
    Path("m.hxm").write_text(HALF)
    assert "would both become" in lsp2py("translate", ".").err


def test_the_dialect_is_recorded():
    assert lsp2py("run", "--quiet", "--dialect", "3", "m.lsp").out == "3"
    lsp2py("translate", "m.lsp")
    refused = python("m.py", "--quiet", "--dialect", "3")
    assert refused.status == 2
    assert "translate again" in refused.err
    lsp2py("translate", "--dialect", "3", "m.lsp")
    assert python("m.py", "--quiet").out == "3"


@pytest.mark.parametrize(
    "words", ["translate", "translate . -o x.py", "translate m.lsp --dialect new", "frobnicate"]
)
def test_wrong_usage(words):
    assert lsp2py(*words.split()).status == 2


def test_a_missing_source_is_named():
    outcome = lsp2py("translate", "absent.lsp")
    assert (outcome.status, outcome.err) == (
        1,
        "cannot read 'absent.lsp': no such file or directory\n",
    )


def test_the_pre_commit_hooks_are_commands_that_work():
    hooks = (Path(__file__).parents[2] / ".pre-commit-hooks.yaml").read_text()
    entries = [line.split()[2:] for line in hooks.splitlines() if "entry: lsp2py" in line]
    assert [lsp2py(*entry, "m.lsp").status for entry in entries] == [0, 0]
