"""How this computer writes numbers, and so how its Excel reads them."""

import sys
from collections.abc import Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any

from PySide6.QtCore import QLocale

from solver.book import Kind
from solver.formats import CSV_STYLES, CsvStyle, text_of_field, typed_decimal


def decimal_mark() -> str:
    return "," if QLocale().decimalPoint() == "," else "."


def local_decimal(columns: Iterable[Sequence[str]]) -> str | None:
    """Return the option `decimal` for cells that were typed or pasted on this computer."""
    return typed_decimal(columns, QLocale().groupSeparator().replace(decimal_mark(), ""))


def text_to_edit(field: Any, kind: Kind) -> str:
    """A number has the local decimal mark, or 1.125 could be read back as 1125."""
    text = text_of_field(field, kind)
    return text.replace(".", decimal_mark()) if isinstance(field, float | Fraction) else text


def local_csv_style() -> CsvStyle:
    style = CSV_STYLES["comma" if decimal_mark() == "," else "point"]
    separator = _list_separator()
    return (
        style._replace(delimiter=separator) if separator in {",", ";"} - {style.decimal} else style
    )


def _list_separator() -> str:
    """Switzerland, for one, has a decimal point and yet parts lists with semicolons."""
    if sys.platform == "win32":
        import winreg

        place = winreg.HKEY_CURRENT_USER, r"Control Panel\International"
        with suppress(OSError), winreg.OpenKey(*place) as key:
            return str(winreg.QueryValueEx(key, "sList")[0])
    return ""
