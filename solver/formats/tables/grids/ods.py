"""A look into an OpenDocument spreadsheet, for what the library that reads it does not tell."""

from solver.formats.tables.grids.appearance import Appearance
from solver.formats.tables.grids.elements import Attributes, visit


def inspect(members: dict[str, bytes]) -> tuple[int, dict[str, Appearance]]:
    """Return the cells that the sheets spread over, and each sheet's looks by its name."""
    survey = _Survey()
    visit(members["content.xml"], survey.start)
    return survey.cells, survey.sheets


class _Survey:
    def __init__(self) -> None:
        self.sheets, self.appearance = dict[str, Appearance](), Appearance()
        self.earlier_cells = self.row = self.column = self.height = self.width = 0

    @property
    def cells(self) -> int:
        return self.earlier_cells + self.height * self.width

    def start(self, name: str, attributes: Attributes) -> None:
        if name in ("table:table-cell", "table:covered-table-cell"):
            self._cell(attributes)
        elif name == "table:table-row":
            self._row(attributes)
        elif name == "table:table":
            self.earlier_cells, self.row, self.height, self.width = self.cells, 0, 0, 0
            self.appearance = self.sheets[attributes.get("table:name", "")] = Appearance()

    def _row(self, attributes: Attributes) -> None:
        repeat = _count(attributes, "table:number-rows-repeated")
        self.row, self.column = self.row + repeat, 0
        if attributes.get("table:visibility") in ("collapse", "filter"):
            self.appearance.hidden_rows += repeat

    def _cell(self, attributes: Attributes) -> None:
        row, column = self.row - 1, self.column
        self.column += _count(attributes, "table:number-columns-repeated")
        if "value" in "".join(attributes):  # each type of value has an attribute of its own
            self.height, self.width = self.row, max(self.width, self.column)
        if "table:number-rows-spanned" in attributes:
            last = row + _count(attributes, "table:number-rows-spanned") - 1
            self.appearance.merged.append((row, last, column))
        if "error" in (attributes.get("calcext:value-type"), attributes.get("office:value-type")):
            self.appearance.errors.append((row, column))
        if "T00:00:00" in attributes.get("office:date-value", ""):
            self.appearance.showing_time.append((row, column))


def _count(attributes: Attributes, name: str) -> int:
    return max(0, int(attributes[name])) if name in attributes else 1
