"""What a reader is told, what it gives back, and how it asks or complains."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from solver.formats.project import Project
from solver.model import InputError, Instance

MAX_CHOICES_SHOWN = 12
Choice = TypeVar("Choice")


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Answers for what a file leaves open. Each is also a flag of the `jsp` command."""

    instance: str | None = None  # a name, or a position from 1
    columns: Mapping[str, str] = field(default_factory=dict)  # role: header, letter or "" for none
    layout: str | None = None
    pair_order: str | None = None  # "machine-first" or "time-first"
    date_order: str | None = None  # "dmy" or "mdy"
    decimal: str | None = None  # "point" or "comma"
    encoding: str | None = None
    unit: str | None = None
    start: str | None = None


@dataclass(frozen=True)
class TablePreview:
    """The top of a table, and the column that each role was given."""

    sheet: str
    headers: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    roles: Mapping[str, int]
    layout: str


@dataclass(frozen=True)
class Reading:
    """`notices` tell what was assumed or left out. Only a project file gives a `project`."""

    instance: Instance
    notices: tuple[str, ...] = ()
    table: TablePreview | None = None
    project: Project | None = None


class Fault(NamedTuple):
    """A fault in a table. Rows and columns count from 0."""

    sheet: str
    row: int
    column: int
    message: str

    def __str__(self) -> str:
        sheet = f"sheet {self.sheet!r}, " if self.sheet else ""
        return f"{sheet}row {self.row + 1}, column {column_letter(self.column)}: {self.message}"


class ReadError(InputError):
    """A file cannot be read as it is. For a table, it says which cells, and shows the top."""

    cells: tuple[Fault, ...] = ()
    table: TablePreview | None = None


class Question(ReadError):
    """A file can be read in several ways. Set `option` of ReadOptions to a key of `choices`."""

    question = option = ""
    choices: Mapping[str, str]

    @classmethod
    def of(cls, question: str, option: str, choices: Mapping[str, str]) -> "Question":
        shown = list(choices)[:MAX_CHOICES_SHOWN] + ["…"] * (len(choices) > MAX_CHOICES_SHOWN)
        answer = "|".join(shown) or "VALUE"
        error = cls(f"{question} Say so with --{option.replace('_', '-')} {answer}.")
        error.question, error.option, error.choices = question, option, choices
        return error


def choose(named: Sequence[tuple[str, Callable[[], Choice]]], wanted: str | None) -> Choice:
    """Read the one instance of a file that is wanted, by name or else by position."""
    names = [name for name, _ in named]
    if wanted is None and len(named) == 1:
        return named[0][1]()
    question = f"The file holds {len(named)} instances. Which one do you want?"
    if wanted is not None:
        folded = [name.casefold() for name in names]
        if wanted.casefold() in folded:
            return named[folded.index(wanted.casefold())][1]()
        if wanted.isdecimal() and len(wanted) < 10 and 1 <= int(wanted) <= len(named):
            return named[int(wanted) - 1][1]()
        question = f"The file has no instance {wanted!r}. Which one do you want?"
    keys = names if len(set(names)) == len(names) else map(str, range(1, len(names) + 1))
    raise Question.of(question, "instance", dict(zip(keys, names, strict=True)))


def column_letter(column: int) -> str:
    return (column_letter(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def quoted(value: object) -> str:
    """Show a user's value in a message, cut to a length that fits."""
    text = str(value)
    return repr(text if len(text) <= 40 else text[:37] + "…")
