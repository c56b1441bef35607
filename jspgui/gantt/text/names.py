"""The part of each name that tells it from the others: 4116, of WO-2027-004116."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import lru_cache

SHORT = 4  # characters, which a name keeps at least
_STEM = re.compile(r"\D*")


@lru_cache(maxsize=2)  # a search shows many plans of the same jobs
def short_names(names: tuple[str, ...]) -> list[str]:
    """Names that begin alike up to their first digit are a series, and lose what they share."""
    series, short = defaultdict(list), dict[str, str]()
    for name in names:
        series[_STEM.findall(name)[0]].append(name)
    for stem, members in series.items():
        short |= _shortened(members, len(stem))
    texts = [short[name] for name in names]
    return _if_unique(_if_unique([text.partition(" ")[0] for text in texts], texts), names)


def _if_unique(texts: Sequence[str], otherwise: Sequence[str]) -> list[str]:
    uses = Counter(texts)
    return [
        text if uses[text] == 1 else other for text, other in zip(texts, otherwise, strict=True)
    ]


def _shortened(names: list[str], stem: int) -> dict[str, str]:
    if max(map(len, names)) <= SHORT or stem == len(names[0]):
        return {name: name for name in names}
    if len(names) == 1:
        is_numbered = len(re.sub(r"\D", "", names[0])) >= 3  # "Rush 1" is better known as "Rush"
        return {names[0]: names[0][stem * is_numbered :]}
    head, tail = len(_shared_start(names)), _shared_start([name[::-1] for name in names])[::-1]
    ending = re.search(r"[\W_].*", tail)
    return {name: _cut(name, head, len(ending[0]) if ending else 0) for name in names}


def _shared_start(names: list[str]) -> str:
    pairs = enumerate(zip(first := min(names), max(names), strict=False))
    return first[: next((place for place, (a, b) in pairs if a != b), len(first))]


def _cut(name: str, head: int, tail: int) -> str:
    """A number keeps some of its leading digits, and a word is not cut into."""
    stop = len(name) - tail if len(name) - tail > head else len(name)
    while head and name[head - 1].isalnum():
        run = re.match(r"\d*", name[head:stop])
        is_digit = name[head - 1].isdigit()
        if (run and len(run[0]) >= SHORT) or (not is_digit and name[head : head + 1].isdigit()):
            break
        head -= 1
    return name[head:stop].strip() or name
