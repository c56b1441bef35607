"""Reading a column of the book from a table, whatever its kind."""

from typing import Any

from solver.book import Column, Kind
from solver.formats.tables.context import Context
from solver.formats.tables.mapping.table import Table
from solver.formats.tables.records.columns import read_column
from solver.formats.tables.records.moments import read_moments


def read_field(table: Table, role: str, column: Column, context: Context) -> list[Any]:
    read = read_moments if column.kind is Kind.MOMENT else read_column
    return read(table, role, column, context)
