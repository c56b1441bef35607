"""Files in and out. The content decides how a file is read, and the name how it is written."""

from solver.formats.classics import BOUNDS_SOURCE, LibraryEntry, library, library_entry
from solver.formats.dates import BadValue, parse_date
from solver.formats.files import save
from solver.formats.project import NamedSchedule, Project, Tables
from solver.formats.reading import (
    Fault,
    Question,
    ReadError,
    Reading,
    ReadOptions,
    TablePreview,
    column_letter,
)
from solver.formats.registry import LAYOUTS, load, load_schedule
from solver.formats.schedule_out import result_document
from solver.formats.tables.layout import SHEETS, Rows, tables_of
from solver.formats.tables.table import ROLES
from solver.formats.tables.vocabulary import role_of
from solver.formats.tables.workbook import read_tables
from solver.formats.tables.writing import as_csv
from solver.formats.text import name_key, natural_key, text_of
from solver.formats.values import UNIT_NAMES, Values
from solver.formats.writers import INSTANCE_FORMATS, output_format, write

__all__ = [
    "BOUNDS_SOURCE",
    "INSTANCE_FORMATS",
    "LAYOUTS",
    "ROLES",
    "SHEETS",
    "UNIT_NAMES",
    "BadValue",
    "Fault",
    "LibraryEntry",
    "NamedSchedule",
    "Project",
    "Question",
    "ReadError",
    "ReadOptions",
    "Reading",
    "Rows",
    "TablePreview",
    "Tables",
    "Values",
    "as_csv",
    "column_letter",
    "library",
    "library_entry",
    "load",
    "load_schedule",
    "name_key",
    "natural_key",
    "output_format",
    "parse_date",
    "read_tables",
    "result_document",
    "role_of",
    "save",
    "tables_of",
    "text_of",
    "write",
]
