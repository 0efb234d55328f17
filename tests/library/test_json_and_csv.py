from pathlib import Path

import pytest

OWN_STREAMS = """
    class Lines { left = {"[1,", "2]"}; at = 0;
        eof() { return this.at == 2; } readln() { this.at += 1; return this.left[this.at - 1]; } }
    class Sink { print(text) { println("<", text, ">"); } }"""


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (r'print(json.deserialize("[1, null, 2.0, true, {\"7\": \"a\"}]"));', '{0: 1, 2: 2, 3: 1, 4: {"7": "a"}}'),
        ('print(json.deserialize("2.0") is double, json.deserialize("99999999999999999999"));', "11e+20"),
        (r'print(json.serialize({1: "é\n\"", 0.5: 1 < 2}), json.serialize(nil));', r'{"0.5":true,"1":"é\n\""}null'),
        ("print(json.serialize({a: {1}, b: {}}, {indent: 1}));", '{\n "a": [\n  1\n ],\n "b": []\n}'),
        ('w = io.openWrite("a"); json.dump({1}, w); print(json.parse(io.openRead("a"), {}));', "{1}"),
        ('json.dump("é", "a", charset.ISO_8859_1, {}); print(json.parse("a", charset.ISO_8859_1));', "é"),
        ("json.dump(json.parse(new Lines()), new Sink());", "<[1,2]>"),
    ],
)  # fmt: skip
def test_json(printed, body, expected):
    assert printed(body, use="json io charset", before=OWN_STREAMS) == expected


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("[1,\n2,]", "d:2:"),
        ("[1, // one\n2]", "no comments"),
        ("{'a': 1}", "double quotes"),
        ("[NaN]", "NaN is not a JSON number"),
        ("", "empty"),
        ("[" * 100_000, "limit of 500"),
    ],
    ids=lambda text: text[:12],
)
def test_invalid_json_names_the_cause(fault, content, expected):
    Path("d").write_text(content)
    assert expected in fault('json.parse("d");', use="json")


@pytest.mark.parametrize("value", ["nan", "inf", "main", "m"])
def test_what_json_cannot_hold_leaves_the_file_alone(fault, value):
    Path("d").write_text("old")
    assert "JSON" in fault(f'm = {{}}; m[0] = m; json.dump({value}, "d");', use="json")
    assert Path("d").read_text() == "old"


TABLE = '{"town", "load", "rate"}{{"Mill, east", 1200, 0.5}, {0: "Port", 2: 2.25}}'


@pytest.mark.parametrize(
    "content",
    [
        'town,load,rate\n"Mill, east",1200,0.5\nPort,,2.25\n',
        "town;load;rate\nMill, east;1200;0,5\nPort;;2,25\n",
        "town;load;rate\nMill, east;1.200;0,5\nPort;;2,25\n",
        "town;load;rate\nMill, east;1200;0.5\nPort;;2.25\n",
        "town\tload\trate\nMill, east\t1200\t0,5\nPort\t\t2,25\n",
        'sep=,\ntown,load,rate\n"Mill, east",1200,0.5\nPort,,2.25\n',
        '\ntown,load,rate\n\n"Mill, east",1200,0.5\n,,\nPort,,2.25\n  \n',
        '"town","load","rate"\n"Mill, east","1200","0.5"\n"Port","","2.25"\n',
        'town, load, rate,\n"Mill, east", 1200, 0.5,\nPort, , 2.25,\n',
    ],
)
def test_csv_reads_the_same_however_it_was_saved(printed, content):
    Path("d").write_text(content)
    assert printed('t = csv.parse("d"); print(t.colNames, t.rows);', use="csv") == TABLE


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("Loads of May\na,b\n1,2\n", "d:1: the first row names one column"),
        ("Loads of May;\na;b\n1;2\n", "skipLines"),
        ("a,b\n1,2\n1,5,2\n", "d:3: this row has 3 cells"),
        ("a\tb\n1,234\t2\n", "d:2: in '1,234' the comma may mark decimals or thousands"),
        ("a;b\n1.5;2\n2,5;2\n", "d:3: '2,5' is in a column with decimal points"),
        ('a,b\n1,"2\n3,4\n', "d:2: invalid CSV: a quote is never closed"),
        ("a,a\n1,2\n", "two columns are named 'a'"),
    ],
)
def test_an_ambiguous_csv_file_names_the_cause(fault, content, expected):
    Path("d").write_text(content)
    assert expected in fault('x = csv.parse("d").colsByName;', use="csv")


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        (r"1,2\n3", "headers: false", "nil{{1, 2}, {3}}"),
        (r"title\na:b\n1:2", r'skipLines: 1, columnDelimiter: ":", rowDelimiter: "\n"', '{"a", "b"}{{1, 2}}'),
        (r"a,b\n\"1,5\",2", 'decimalDelimiter: ","', '{"a", "b"}{{1.5, 2}}'),
        (r"a,b\n'x,^'y',2", 'quote: "\'", escape: "^"', '{"a", "b"}{{"x,\'y", 2}}'),
        (r"a\n\n x ", "skipEmptyRows: false, trimWhitespace: true", '{"a"}{{}, {"x"}}'),
        (r"a,b\n007,", 'columnOptions: {{type: "string", name: "id"}, b: {defaultValue: 9}}', '{"id", "b"}{{"007", 9}}'),
    ],
)  # fmt: skip
def test_csv_options(printed, text, options, expected):
    body = f't = csv.deserialize("{text}", {{{options}}}); print(t.colNames, t.rows);'
    assert printed(body, use="csv") == expected


def test_csv_members_and_readers(printed, fault):
    body = r"""io.openWrite("d").print("a,b\n1,2\n3,4"); t = csv.parse(io.openRead("d"));
        print(t.nbRows, t.nbCols, t.cols, t.rowsByColName[1], t.colsByName["b"], " ");
        r = csv.readString("a\n1\n2"); print(r.colNames, r.rowNumber, r.nextRow(), r.rowNumber);
        print(r.nextRowByColName(), r.nextRow(), csv.read("d", charset.UTF_8, {}).nextRow());"""
    expected = '22{{1, 3}, {2, 4}}{"a": 3, "b": 4}{2, 4} {"a"}0{1}1{"a": 2}nil{1, 2}'
    assert printed(body, use="csv io charset") == expected
    assert "no names" in fault('csv.readString("1", {headers: 0}).nextRowByColName();', use="csv")
