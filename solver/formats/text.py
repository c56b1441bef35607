"""Names and words as people type them."""

import re
import unicodedata
from datetime import date, datetime, time, timedelta
from functools import lru_cache

Cell = str | int | float | date | datetime | time | timedelta

_INVISIBLE = re.compile(
    "\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1b\x7f\u200b\ufeff\ufffe\uffff\ud800-\udfff]"
)


def text_of(cell: Cell) -> str:
    """Return a cell as the planner sees it, without stray spaces or invisible marks."""
    if isinstance(cell, str):
        if cell.isascii() and cell.isalnum():
            return cell
        return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", cell)).split())
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    if isinstance(cell, datetime):
        return cell.isoformat(" ", "seconds" if cell.second else "minutes")
    return str(cell)


def name_key(name: str) -> str:
    """Return what two spellings of one name have in common."""
    return unicodedata.normalize("NFKC", name).casefold().rstrip(".")


@lru_cache(maxsize=4096)
def word_key(text: str) -> str:
    """Reduce a keyword to its letters and digits, without case or accents."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text.casefold())))


def words(text: str) -> frozenset[str]:
    """Return the keys of a comma-separated vocabulary."""
    return frozenset(word_key(word) for word in text.split(","))


def natural_key(name: str) -> list[tuple[int, str]]:
    """Sort M2 before M10."""
    parts = re.split(r"([0-9]+)", name)
    return [
        (len(part.lstrip("0")), part.lstrip("0")) if index % 2 else (0, part.casefold())
        for index, part in enumerate(parts)
    ]
