"""The workbook, as two readers that share no code with its writer see it."""

import io
import math
import zipfile
from xml.etree import ElementTree

import openpyxl
import pytest
from python_calamine import CalamineWorkbook

from cellplan.report._workbook import workbook_bytes
from cellplan.report._xlsx import Sheet

PLAIN_TEXTS = ["=1+1", "007", " a ", "<r>&amp;]]>", "two\nlines\t", "部品🔩", "#N/A", "TRUE", "\"'"]
ENCODED_TEXTS = ["a\x1b\x00b", "a\r\nb", "_x0041_", "_x005F_x0041_", "_x0041\x01", "\uffff"]


def file_of(header, rows):
    return io.BytesIO(workbook_bytes({"first": Sheet(header, rows), "empty": Sheet(["a"], [])}))


def by_calamine(file):
    return CalamineWorkbook.from_filelike(file).get_sheet_by_name("first").to_python()


def by_openpyxl(file):
    return list(map(list, openpyxl.load_workbook(file)["first"].values))


def test_text_stays_text():
    rows = [[text] for text in PLAIN_TEXTS]
    page = openpyxl.load_workbook(file_of(["=name"], rows))["first"]
    assert {cell.data_type for cell in page["A"]} == {"s"}
    assert by_openpyxl(file_of(["=name"], rows)) == [["=name"], *rows]
    rows += [[text] for text in ENCODED_TEXTS]  # Openpyxl does not decode these.
    assert by_calamine(file_of(["=name"], rows)) == [["=name"], *rows]


def test_text_is_cut_to_what_a_cell_holds():
    assert by_calamine(file_of(["a"], [["&" * 40_000]]))[1] == ["&" * 32_767]


@pytest.mark.parametrize("read", [by_calamine, by_openpyxl])
def test_each_value_keeps_its_type_and_its_column(read):
    row = [1e-9, -2.5e20, True, False, 123_456_789_012, *range(700)]
    header = [f"h{n}" for n in range(len(row))]
    titles, found = read(file_of(header, [row]))
    assert (titles, found) == (header, row)
    assert [type(value) is bool for value in found[1:6]] == [False, True, True, False, False]


def test_a_gap_is_empty_and_an_endless_number_is_an_error():
    assert by_openpyxl(file_of(["a", "b"], [[None, math.inf]]))[1] == [None, "#NUM!"]


def test_columns_have_formats_and_widths_that_new_rows_inherit():
    book = openpyxl.load_workbook(
        file_of(["part", "cost", "spread", "count"], [["x" * 30, 1.5, 0.25, 3]])
    )
    page, formats = book["first"], ["@", "#,##0.00", "0.0%", "General"]
    columns = [page.column_dimensions[letter] for letter in "ABCD"]
    assert [cell.number_format for cell in page[2]] == formats
    assert [column.number_format for column in columns] == formats
    assert [int(column.width) for column in columns] == [32, 14, 14, 14]
    assert [cell.font.bold for cell in page["A"]] == [True, False]
    assert [(each.freeze_panes, each.auto_filter.ref) for each in book] == [
        ("A2", "A1:D2"),
        ("A2", "A1:A1"),
    ]


def test_the_shared_texts_state_both_counts_or_neither():
    texts = zipfile.ZipFile(file_of(["a"], [["a"]])).read("xl/sharedStrings.xml")
    assert ElementTree.fromstring(texts).attrib in ({}, {"count": "3", "uniqueCount": "1"})
