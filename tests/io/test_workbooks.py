"""What a spreadsheet shows its user is what is read, or else the cell is refused."""

import datetime
import io
import zipfile

import openpyxl
import pytest
import xlwt

import robustfast as rf
from tests.conftest import run

ROWS = [["ID", "Predecessors", "Min", "Max"], ["A", None, 1, 2], ["B", "A", 3, 4], ["C", "A", 5, 6]]


def workbook(rows, change=lambda sheet: None):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save(file)
    file.seek(0)
    return file


def ods(rows):
    """Each cell is text, or a tuple of its attributes and its text."""

    def cell(value):
        attributes, text = value if isinstance(value, tuple) else ("", value)
        kind = 'office:value-type="string"' * bool(text)
        return f"<table:table-cell {kind} {attributes}><text:p>{text}</text:p></table:table-cell>"

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "calcext")
    )
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="One">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    file.seek(0)
    return file


def test_a_formula_with_no_stored_value_is_refused():
    with pytest.raises(rf.InputError, match=r'row 4, column "Predecessors".*formula'):
        rf.read_project(workbook([*ROWS[:3], ["C", "=A2", 5, 6]]))


def test_a_merged_cell_holds_for_all_its_rows():
    project = rf.read_project(workbook(ROWS, lambda sheet: sheet.merge_cells("B3:B4")))
    assert project.predecessors == rf.read_project(workbook(ROWS)).predecessors


def test_an_error_cell_is_refused_in_xls():
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("One")
    for number, row in enumerate(ROWS):
        for place, value in enumerate(row):
            if (number, place) != (3, 1):
                sheet.write(number, place, value)
    sheet.row(3).set_cell_error(1, "#REF!")
    book.save(file)
    with pytest.raises(rf.InputError, match=r"row 4.*#REF!"):
        rf.read_project(io.BytesIO(file.getvalue()))


def test_an_error_cell_is_refused_in_ods():
    rows = [[value or "" for value in row] for row in ROWS]
    assert len(rf.read_project(ods(rows)).activities) == 3
    rows[3][1] = 'office:string-value="" calcext:value-type="error"', "#REF!"
    with pytest.raises(rf.InputError, match=r"row 4.*#REF!"):
        rf.read_project(ods(rows))


def test_numbers_are_taken_to_fifteen_digits():
    assert 8.2 * 100 < 820
    book = rf.read_orders(
        workbook([["Order", "Qty", "Grade"], ["a", 8.2 * 100, "x"]]), None, 820, equal=["Grade"]
    )
    assert rf.consolidate_orders(book).count == 1


def test_a_formatted_empty_cell_far_away_is_no_part_of_the_sheet():
    def shade(sheet):
        sheet["XFD1048576"].number_format = "0.00"

    assert rf.read_project(workbook(ROWS, shade)).activities == ("A", "B", "C")


def test_serials_under_a_date_header_are_dates():
    jobs = rf.read_jobs(
        workbook([["Job", "Work", "Start Date", "End Date"], ["a", 4, 46447, 46450]])
    )
    assert rf.level_workforce(jobs).dates[0] == datetime.date(2027, 3, 1)


def test_a_name_that_looks_like_markup_stays_text(write, tmp_path):
    names = ["<r>a&b</r>", "=1+1"]
    table = write(f"Job,Work,Release,Due\n{names[0]},1,1,1\n{names[1]},1,1,1\n")
    run("level", table, "--output", tmp_path / "out.xlsx")
    cells = openpyxl.load_workbook(tmp_path / "out.xlsx").active["A"][1:]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in names]
