"""`io` and `charset`, and files as people save them."""

import codecs
import os
from pathlib import Path

import pytest

from programs import run_file

SAVED_AS = {
    "clean": lambda text: text.encode(),
    "utf8_mark": lambda text: text.encode("utf-8-sig"),
    "utf16": lambda text: text.encode("utf-16"),
    "utf16_big": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf16_unmarked": lambda text: text.encode("utf-16-le"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252") + b"\x1a",
    "old_mac": lambda text: text.replace("\n", "\r").encode(),
    "no_last_line_end": lambda text: text.rstrip("\n").encode(),
}
READERS = {
    "text": (
        "2\n\nZürich €\n7.5\n",
        'f = io.openRead("d"); print(f.readInt(), f.readln(), f.readDouble());',
    ),
    "csv": ("n,town,x\n2,Zürich €,7.5\n", 'print[v in csv.parse("d").rows[0]](v);'),
    "json": ('[2,\n"Zürich €", 7.5]\n', 'print[v in json.parse("d")](v);'),
}


@pytest.mark.parametrize("save", SAVED_AS.values(), ids=SAVED_AS)
@pytest.mark.parametrize(("text", "body"), READERS.values(), ids=READERS)
def test_data_reads_the_same_however_it_was_saved(printed, save, text, body):
    Path("d").write_bytes(save(text))
    assert printed(body, use="io csv json") == "2Zürich €7.5"


@pytest.mark.parametrize("save", SAVED_AS.values(), ids=SAVED_AS)
def test_a_source_runs_the_same_however_it_was_saved(folder, save):
    Path("m.lsp").write_bytes(save('// é\nfunction main() {\nprint("€\nb");\nthrow 1; }\n'))
    outcome = run_file("m.lsp", ["--quiet"])
    assert outcome.out == "€\nb"
    assert outcome.err.startswith("m.lsp:5:1: 1")


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (b'# coding=latin2\nfunction main() { throw "\xb3"; }', "m.lsp:2:19: ł"),
        (b'# coding=utf-8\nfunction main() { throw "\xb3"; }', "m.lsp:2: this text is not valid"),
        (b"# coding=klingon\n", "unknown charset 'klingon'"),
        (b"\x7fELF\x02\x01\x00\x00\x00", "binary file"),
    ],
)
def test_the_encoding_of_a_source(folder, content, expected):
    Path("m.lsp").write_bytes(content)
    assert expected in run_file("m.lsp", ["--quiet"]).err


@pytest.mark.parametrize(
    ("content", "calls", "expected"),
    [
        ("7\n\n  NEXT a\n", "readInt() readln()", "7|NEXT a"),
        ("3 4\n\n", "readInt() readInt() eof()", "3|4|1"),
        ("k = 5 kg\n", "readString() readln()", "k|= 5 kg"),
        ("a\n\nb", "readln() readln() readln() eof()", "a||b|1"),
        ("  6 -.5 1e3 +2", "readDouble() readDouble() readDouble() readInt()", "6|-0.5|1000|2"),
        ("abc", "read(2) read(5) read(1)", "ab|c|"),
        ("x\n ", "readln() eof() close() close()", "x|0|nil|nil"),
    ],
)
def test_reading(printed, content, calls, expected):
    Path("d").write_text(content)
    arguments = ', "|", '.join(f"f.{call}" for call in calls.split())
    assert printed(f'f = io.openRead("d"); print({arguments});', use="io") == expected


@pytest.mark.parametrize(
    ("calls", "expected"),
    [
        ("f.readInt(); f.readInt();", 'd:3: expected an int, found the string "2.5"'),
        ("for [1..3] f.readDouble();", 'd:3: expected a number, found the string "8,9" (the'),
        ("for [1..4] f.readString();", "d:3: expected a word, found the end of the file"),
        ("f.close(); f.eof();", "it is closed"),
        ('io.openRead(".");', "cannot read '.'"),
        ("io.openRead(nil);", "must be a string, not nil"),
        ('io.openWrite("no/such");', "cannot write 'no/such'"),
        ('io.openWrite("w", charset.lookup("ascii")).print("é");', "ascii has no character 'é'"),
        ('charset.lookup("base64");', "unknown charset"),
        ("io.stdout = 1;", "read-only"),
    ],
)
def test_faults_name_the_data_file_and_its_line(fault, calls, expected):
    Path("d").write_text("1\n\n2.5 8,9\n")
    assert expected in fault(f'f = io.openRead("d"); {calls}', use="io charset")


def test_charsets(printed):
    names = (
        "US-ASCII pc-8 ibm437 windows-1250 cp1258 latin latin1 latin2 latin3 latin4 latin5 latin6"
    )
    names += " latin7 cyrillic arabic greek hebrew thai iso-8859-16 utf-16"
    lookups = "".join(f'charset.lookup("{name}");' for name in names.split())
    body = f"""{lookups} io.openWrite("a", charset.ISO_8859_1).print("é"); io.openWrite("b").print("é");
        print(charset.default(), " ", charset.lookup("Latin1") == charset.ISO_8859_1, charset.UTF_8);"""
    assert printed(body, use="io charset") == "utf-8 1utf-8"
    assert (Path("a").read_bytes(), Path("b").read_bytes()) == (b"\xe9", b"\xc3\xa9")


def test_standard_error_and_flush(run):
    outcome = run('use io; function main() { io.stderr.println("a", 1); io.stdout.flush(); }')
    assert (outcome.out, outcome.err) == ("", "a1\n")


def test_a_file_left_open_is_whole_when_the_program_fails(fault):
    fault('f = io.openWrite("out"); f.println("kept"); throw 1;', use="io")
    assert Path("out").read_text() == "kept\n"


def test_a_file_left_open_can_be_read_back_or_written_again(printed):
    body = """if (true) { local f = io.openWrite("a"); f.print("a long first text"); }
        io.openWrite("a").print("[1]"); print(json.parse("a"));"""
    assert printed(body, use="io json") == "{1}"
    assert Path("a").read_text() == "[1]"


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk_is_reported_though_the_file_is_never_closed(fault):
    assert "no space left" in fault('io.openWrite("/dev/full").print(1);', use="io")


def test_a_windows_path_finds_its_file(printed, fault):
    Path("Data").mkdir()
    Path("Data/In.txt").write_text("5")
    body = r'print(io.openRead(".\\data\\IN.TXT").readInt()); io.openWrite("DATA\\out").print(1);'
    assert printed(body, use="io") == "5"
    assert Path("Data/out").exists()
    if not Path("Data/in.txt").exists():
        Path("Data/in.txt").write_text("6")
        assert "is ambiguous" in fault(body, use="io")


@pytest.mark.parametrize("content", ["Привет".encode("cp1251"), "café ".encode() + b"\xff"])
def test_a_doubtful_guess_of_the_encoding_is_not_silent(run, content):
    Path("d").write_bytes(b"1\n" + content)
    outcome = run('use io; function main() { io.openRead("d"); }')
    assert outcome.err.startswith("warning: d:2: not valid UTF-8")
