"""Workbooks in Excel's old format, as other editions and other programs write them."""

import io
import struct

import pytest
import xlwt

from solver import InputError

from support.books import dues, times

MARCH_25, AN_HOUR_AND_A_HALF = 46_471, 1.5 / 24  # as Excel counts


def xls(date_format=14, time_format=20):
    """The formats are numbers of built-in ones, which a file does not spell out."""
    book, data = xlwt.Workbook(), io.BytesIO()
    book._Workbook__styles._num_formats |= {"date": date_format, "time": time_format}
    sheet = book.add_sheet("Orders")
    for column, cells in enumerate([("Job", "A"), ("Machine", "Saw"), ("Time",), ("Due",)]):
        for row, cell in enumerate(cells):
            sheet.write(row, column, cell)
    sheet.write(1, 2, AN_HOUR_AND_A_HALF, xlwt.easyxf(num_format_str="time"))
    sheet.write(1, 3, MARCH_25, xlwt.easyxf(num_format_str="date"))
    book.save(data)
    return bytearray(data.getvalue())


def assert_is_read(reading, data):
    instance = reading(bytes(data), start="2027-03-22", unit="min").instance
    assert (times(instance), dues(instance)) == ({"A": [90]}, {"A": "2027-03-26 00:00"})


def sector(data, named_at):
    return 512 * (1 + struct.unpack_from("<i", data, named_at)[0])


@pytest.mark.parametrize(("day", "time"), [(31, 32), (27, 33), (57, 55), (58, 56), (71, 75)])
def test_chinese_japanese_and_thai_date_formats(reading, day, time):
    assert_is_read(reading, xls(day, time))


def test_phpexcel_lets_its_small_streams_run_on_into_the_workbooks_sectors(reading):
    data = xls()
    root = sector(data, 48)
    workbook_size = struct.unpack_from("<i", data, root + 128 + 120)[0]
    struct.pack_into("<ii", data, root + 116, 0, workbook_size)
    assert_is_read(reading, data)


def test_sectors_that_go_round_in_a_circle_are_still_damage(reading):
    data = xls()
    struct.pack_into("<i", data, sector(data, 76) + 4, 0)
    with pytest.raises(InputError, match="damaged"):
        reading(bytes(data))
