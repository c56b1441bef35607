"""Tables out, as CSV and as formatted workbooks. A name is always text, never a formula."""

import csv
import io
import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime

from solver.formats.tables.layout import SHEETS, Rows, lay_out
from solver.formats.tables.sheets import FORMULA
from solver.formats.text import Cell, text_of
from solver.model import Clock, Instance, Machine

_PIN_COLUMNS = 2  # the last ones of Operations


def as_csv(rows: Rows) -> bytes:
    """UTF-8 with a byte-order mark, without which Excel garbles accents."""
    text = io.StringIO()
    csv.writer(text).writerows([_csv_cell(cell) for cell in row] for row in rows)
    return text.getvalue().encode("utf-8-sig", "replace")


def _csv_cell(cell: Cell) -> str:
    if isinstance(cell, str):
        return f"'{cell}" if FORMULA.match(cell) else cell
    return text_of(cell)


def as_workbook(sheets: Mapping[str, Rows]) -> bytes:
    """Each sheet's first row is its header."""
    import xlsxwriter  # slow to import, and not needed to start

    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        header = book.add_format({"bold": True, "bg_color": "#DDE6F0", "bottom": 1})
        text = book.add_format({"num_format": "@"})
        dates = [book.add_format({"num_format": f"yyyy-mm-dd hh:mm{s}"}) for s in ("", ":ss")]
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    if isinstance(cell, datetime):
                        sheet.write_datetime(r, c, cell, dates[cell.second > 0])
                    elif not isinstance(cell, str):
                        sheet.write_number(r, c, cell)
                    elif cell:
                        sheet.write_string(r, c, _inert(cell), text if r else header)
            for c, column in enumerate(zip(*rows[:200], strict=True)):
                sheet.set_column(c, c, min(60, max(10, *(len(text_of(x)) + 3 for x in column))))
            sheet.freeze_panes(1, 0)
            sheet.repeat_rows(0)
            sheet.fit_to_pages(1, 0)
    return output.getvalue()


def _inert(text: str) -> str:
    """XlsxWriter takes text between <r> and </r> for markup; a space at the end stops that."""
    return f"{text} " if text.endswith("</r>") else text


def sheet_name(wanted: str, taken: Mapping[str, object]) -> str:
    """Return a name that Excel accepts, and that no other sheet has."""
    name = re.sub(r"[\[\]:*?/\\\x00-\x1f]", "_", wanted)[:26].strip("' ") or "_"
    used = {other.casefold() for other in (*taken, "history")}
    names = (f"{name} ({number})" if number > 1 else name for number in range(1, len(used) + 2))
    return next(name for name in names if name.casefold() not in used)


def instance_workbook(instance: Instance) -> bytes:
    """Every sheet is written, also when empty, so that the planner sees what can be filled in."""
    sheets: dict[str, Rows] = {
        name: [list(SHEETS[name].values()), *rows] for name, rows in lay_out(instance).items()
    }
    if "pins" not in instance.features:
        sheets["Operations"] = [row[:-_PIN_COLUMNS] for row in sheets["Operations"]]
    return as_workbook(sheets)


def instance_csv(instance: Instance) -> bytes:
    """One table has room for operations, their jobs' columns and the unit, but not for dates."""
    undated = replace(
        instance,
        clock=Clock(instance.clock.unit),
        machines=tuple(Machine(m.name) for m in instance.machines),
    )
    sheets = lay_out(undated)
    of_job = {
        name: [release, due, "" if weight == 1 else weight]
        for name, release, due, weight in sheets["Jobs"]
    }
    headers: list[Cell] = [*SHEETS["Operations"].values(), *list(SHEETS["Jobs"].values())[1:]]
    if instance.clock.unit:
        headers[headers.index("Duration")] = f"Duration ({instance.clock.unit})"
    rows = [[*row, *of_job[row[0]]] for row in sheets["Operations"]]
    used = [c for c in range(len(headers)) if any(row[c] != "" for row in rows)]
    return as_csv([[row[column] for column in used] for row in (headers, *rows)])
