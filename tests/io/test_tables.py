"""Each form of a table gives the same project as the clean one, or a message."""

import csv
import io
import re
import zipfile

import pandas as pd
import pytest
import xlsxwriter
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st

import robustfast as rf
from robustfast.io.tables import _grids, _source

ROWS = [
    ["activity", "predecessors", "optimistic", "pessimistic"],
    [3, "", 1.5, 2],
    ["007", 3, 2, 1250.5],
    ["NA", "3, 007SS+2", 4, 5],
]


def text(rows=ROWS, delimiter=",", **options):
    file = io.StringIO()
    csv.writer(file, delimiter=delimiter, lineterminator="\n", **options).writerows(rows)
    return file.getvalue()


CLEAN = text()


def assert_clean(project):
    assert project.activities == ("3", "007", "NA")
    assert project.predecessors == ((), (("3", "FS", 0),), (("3", "FS", 0), ("007", "SS", 2)))
    assert (project.lower.tolist(), project.upper.tolist()) == ([1.5, 2, 4], [2, 1250.5, 5])


FORMS = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": text(delimiter="\t").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "semicolons": text(delimiter=";"),
    "pipes": text(delimiter="|"),
    "a sep line": "sep=:\n" + text(delimiter=":"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "all quoted": text(quoting=csv.QUOTE_ALL),
    "decimal commas": text(delimiter=";").replace(".", ","),
    "thousands with commas": CLEAN.replace("1250.5", '"1,250.5"'),
    "thousands with points": text(delimiter=";").replace(".", ",").replace("1250", "1.250"),
    "thousands with spaces": CLEAN.replace("1250", "1\u202f250"),
    "a title": "House; plan, 2027\n\n" + CLEAN,
    "blank rows": CLEAN.replace("\n", "\n,,,\n\n"),
    "blank columns": text([["", *row[:2], "", *row[2:], ""] for row in ROWS]),
    "stray spaces": text([[f" {cell}\xa0" for cell in row] for row in ROWS]).replace('",', '" , '),
    "other columns": text([[*row[::-1], "notes"] for row in ROWS]),
    "none": CLEAN.replace("3,,", "3,None,"),
    "a dash": CLEAN.replace("3,,", "3,-,"),
    "a semicolon list": CLEAN.replace("3, 007", "3;007"),
    "a trailing comma": CLEAN.replace("+2", "+2,"),
    "references as floats": CLEAN.replace("007,3,", "007,3.0,"),
    "MS Project's lag": CLEAN.replace("+2", "+2 days"),
}


@pytest.mark.parametrize("form", FORMS)
def test_text_forms(write, form):
    assert_clean(rf.read_project(write(FORMS[form])))


@pytest.mark.parametrize(
    "header",
    [
        "ID,Depends On,Best Case,Worst Case",
        "TASK,dependencies,Min (days),Max [Days]",
        "Task Name,Predecessor(s),O,P",
        "task_id,pred,optimistic_days,pessimistic_days",
        "Activity,Predecessors,Duration (min),Duration (max)",
        "Activity,Predecessors,Optimistic (a),Pessimistic (b)",
    ],
)
def test_common_headers(write, header):
    assert_clean(rf.read_project(write(f"{header}\n{text(ROWS[1:])}")))


def test_other_headers_are_listed_and_can_be_mapped(write):
    path = write(CLEAN.replace("optimistic", "t_sunny", 1))
    with pytest.raises(rf.InputError, match=r'column for lower.*"t_sunny".*columns='):
        rf.read_project(path)
    assert_clean(rf.read_project(path, columns={"lower": "T_Sunny"}))
    for columns, message in ({"lower": "x"}, 'no column "x"'), ({"lowr": "x"}, 'no field "lowr"'):
        with pytest.raises(rf.InputError, match=message):
            rf.read_project(path, columns=columns)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Fondação €", "cp1252"), ("INSTALAÇÃO", "cp1252"), ("기초 공사", "cp949"), ("벽", "cp949")],
)
def test_legacy_encodings_are_found_and_noted(write, caplog, name, encoding):
    assert rf.read_project(write(CLEAN.replace("NA", name).encode(encoding))).activities[2] == name
    assert encoding in caplog.text


def test_any_other_encoding_needs_the_option(write):
    path = write(CLEAN.replace("NA", "Фундамент").encode("cp1251"))
    with pytest.raises(rf.InputError, match="encoding"):
        rf.read_project(path)
    assert rf.read_project(path, encoding="cp1251").activities[2] == "Фундамент"


def xlsx(path, **sheets):
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows, 2):
                sheet.write_row(number, 1, row)
    return path


def test_xlsx_finds_the_one_sheet_with_the_table_and_asks_if_there_are_two(tmp_path):
    assert_clean(rf.read_project(xlsx(tmp_path / "a.xlsx", Cover=[["House"]], Plan=ROWS)))
    path = xlsx(tmp_path / "b.xlsx", Old=ROWS[:2], New=ROWS)
    for sheet, message in (None, '"Old", "New".*sheet'), ("Next", "Found: Old, New"):
        with pytest.raises(rf.InputError, match=message):
            rf.read_project(path, sheet=sheet)
    assert_clean(rf.read_project(path, sheet="new"))
    assert_clean(rf.read_project(path, sheet=2))


def test_a_stored_number_is_never_ambiguous(tmp_path):
    path = xlsx(tmp_path / "a.xlsx", Plan=[ROWS[0], ["A", "", 1.234, "2,5"]])
    assert rf.read_project(path).lower.tolist() == [1.234]


def test_a_broken_formula_is_not_a_blank_and_a_stray_far_cell_is_refused(tmp_path):
    for cell, message in (
        ("B3", 'row 3, column "predecessors".*#REF!'),
        ("XFD1048576", "past the limit"),
    ):
        with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
            sheet = book.add_worksheet()
            for number, row in enumerate(ROWS):
                sheet.write_row(number, 0, row)
            sheet.write_formula(cell, "=#REF!", None, "#REF!")
        with pytest.raises(rf.InputError, match=message):
            rf.read_project(tmp_path / "a.xlsx")


def test_xls(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Plan")
    for number, row in enumerate(ROWS):
        for place, cell in enumerate(row):
            sheet.write(number, place, cell)
    book.save(str(tmp_path / "a.xls"))
    assert_clean(rf.read_project(tmp_path / "a.xls"))


def test_ods(tmp_path):
    def cell(value):
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        shown = f"<text:p>{value}</text:p>"
        return f"<table:table-cell office:value-type={kind}>{shown}</table:table-cell>"

    rows = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in ROWS)
    with zipfile.ZipFile(tmp_path / "a.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<table:table table:name="Plan">{rows}</table:table>')
    assert_clean(rf.read_project(tmp_path / "a.ods"))


def test_parquet_and_open_files(tmp_path):
    frame = pd.DataFrame(ROWS[1:], columns=ROWS[0]).astype({"activity": str})
    frame.assign(predecessors=[None, ["3"], ["3", "007SS+2"]]).to_parquet(tmp_path / "a.parquet")
    assert_clean(rf.read_project(tmp_path / "a.parquet"))
    assert_clean(rf.read_project(io.StringIO(CLEAN)))


@pytest.mark.parametrize(("cell", "delimiter"), [("1,234", ","), ("1,234", ";"), ("1.234", "\t")])
def test_an_ambiguous_number_names_the_option_that_settles_it(write, cell, delimiter):
    path = write(text([ROWS[0], ["A", "", 1, cell]], delimiter))
    with pytest.raises(rf.InputError, match=r"may be 1\.234 or 1234.*decimal="):
        rf.read_project(path)
    assert {rf.read_project(path, decimal=mark).upper[0] for mark in ".,"} == {1.234, 1234}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace('"', ""), "row 4.*more cells than the header"),
        (CLEAN.replace('2"', "2"), "row 4: a quote is opened"),
        (CLEAN.replace("4,5", '"4,5",5'), '"4,5" is no number with "."'),
        (CLEAN.replace("4,5", "1_0,50"), '"1_0" is no number'),
        (
            CLEAN.replace("4,5", "4,"),
            'row 4, column "pessimistic" \\(activity "NA"\\): the cell is empty',
        ),
        (CLEAN + "Total,,7.5,999\n", "row 5.*totals"),
        (CLEAN.replace("optimistic", "optimistic,Optimistic", 1), "could each be lower"),
        (b"", "empty"),
        (b"PK\x03\x04 cut short", "workbook cannot be read"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" * 9, "table.csv: "),
    ],
)
def test_bad_tables_are_named(write, content, message):
    with pytest.raises(rf.InputError, match=message):
        rf.read_project(write(content))


def test_all_bad_rows_come_at_once_up_to_twenty(write):
    rows = [
        ROWS[0],
        ["A", "", 5, 1],
        ["B", "Z", 1, 2],
        ["A", "", 1, 2],
        *([k, "", "x", 2] for k in range(30)),
    ]
    with pytest.raises(rf.InputError) as caught:
        rf.read_project(write(text(rows)))
    lines = str(caught.value).splitlines()
    for line, words in zip(
        lines, ["row 2.*above upper", 'row 3.*no activity "Z"', "row 4.*repeated"], strict=False
    ):
        assert re.search(words, line)
    assert (len(lines), lines[-1]) == (21, "... and 13 more.")


def test_size_limits_and_missing_files(write, monkeypatch, tmp_path):
    with pytest.raises(rf.InputError, match="No such file"):
        rf.read_project(tmp_path / "absent.csv")
    monkeypatch.setattr(_grids, "MOST_ROWS", 10)
    with pytest.raises(rf.InputError, match="limit of 10 rows"):
        rf.read_project(write(CLEAN * 50))
    monkeypatch.setattr(_source, "MOST_BYTES", 10)
    with pytest.raises(rf.InputError, match="MiB"):
        rf.read_project(write(CLEAN))


CELLS = st.sampled_from(
    ["", "A", "B", "1", "2", "3,5", "-1", "2 d", "ASS+1", "1FF-1,2", "2027-03-01", "1e999", '"']
) | st.text(max_size=4)


@settings(derandomize=True, deadline=None, max_examples=300, database=None)
@given(st.lists(st.lists(CELLS, min_size=4, max_size=4), max_size=3), st.sampled_from(",;"))
def test_no_table_raises_anything_but_an_input_error(rows, delimiter):
    readers = {
        rf.read_project: ROWS[0],
        rf.read_graph: ["tail", "head", "lower", "upper"],
        rf.read_jobs: ["job", "work", "release", "due"],
    }
    for read, header in readers.items():
        try:
            problem = read(io.StringIO(text([header, *rows], delimiter)))
        except rf.InputError as error:
            message = str(error)
        else:
            message = "input"
            rf.verify(problem, rf.solve_many([problem], sense="min")[0])
        assert message.startswith("input")
