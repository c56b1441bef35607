"""A rectangle of cells."""

from dataclasses import dataclass, field
from functools import cached_property

from solver.formats.cells.text import Cell, text_of

Span = tuple[int, int, int]  # merged cells: the first row, the last row and the column


@dataclass(frozen=True, eq=False)
class Sheet:
    """Rows are numbered as in the file. An empty cell is "". A CSV file's one sheet has no name."""

    name: str
    rows: list[list[Cell]]
    file: str = ""  # where several files are read together
    delimiter: str = ""
    is_hidden: bool = False
    merged: list[Span] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)  # to be told if the sheet is used
    errors: list[tuple[int, int]] = field(default_factory=list)  # cells that were read as empty

    @cached_property
    def filled(self) -> list[int]:
        """The numbers of the rows that hold something."""
        return [index for index, row in enumerate(self.rows) if row.count("") < len(row)]

    def texts(self, row: int) -> list[str]:
        return [text_of(cell) for cell in self.rows[row]]
