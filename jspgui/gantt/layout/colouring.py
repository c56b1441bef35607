"""The ways to colour bars. Each answers one question."""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QColor

from jspgui.common.theme import JOB_COLOURS, job_colour_number
from jspgui.document.shown import Shown
from jspgui.gantt.layout.bars import Array
from solver.book import natural_key
from solver.model import Instance

ORDER, LATENESS, STATUS, FAMILY = "Order", "Lateness", "Status", "Family"
# From Paul Tol's "vibrant" and "light" schemes.
RED, AMBER, TEAL, BLUE, PALE, GREY = map(
    QColor, ("#CC3311", "#EEDD88", "#44BB99", "#0077BB", "#99DDFF", "#BBBBBB")
)
DAY_SECONDS = 86_400


class Colouring(NamedTuple):
    """`of_op` is each operation's place in `colours`, and `titles` name those for the legend."""

    of_op: Array
    colours: Sequence[QColor]
    titles: Sequence[str] = ()

    @property
    def legend(self) -> list[tuple[str, QColor]]:
        counts = np.bincount(self.of_op, minlength=len(self.titles))
        return [(t, c) for t, c, n in zip(self.titles, self.colours, counts, strict=False) if n]


def schemes_for(instance: Instance) -> list[str]:
    lateness = [LATENESS] * ("due dates" in instance.features)
    family = [FAMILY] * any(operation.family for operation in instance.operations)
    return list(dict.fromkeys([ORDER, *lateness, STATUS, *family, *instance.detail_headers]))


def colouring_of(shown: Shown, scheme: str) -> Colouring:
    instance = shown.instance
    if scheme == LATENESS:
        return _by_lateness(shown)
    if scheme == STATUS:
        return _by_status(instance)
    if scheme == ORDER:
        numbers = _job_colours(tuple(job.name for job in instance.jobs))
        return Colouring(numbers[instance.arrays.job], JOB_COLOURS)
    return _by_text(_texts(instance, scheme))


@lru_cache(maxsize=1)  # a search shows many plans of the same jobs
def _job_colours(names: tuple[str, ...]) -> Array:
    return np.array([job_colour_number(name, place) for place, name in enumerate(names)])


def _by_lateness(shown: Shown) -> Colouring:
    instance, clock = shown.instance, shown.instance.clock
    day = DAY_SECONDS * clock.ticks_per_second if clock.unit else 0
    spare = instance.arrays.due - np.array(shown.completions)
    has_none = np.array([job.due is None for job in instance.jobs])
    kinds = np.select([has_none, spare < 0, spare < day], [3, 0, 1], 2)
    titles = "Late", "Under a day to spare", "On time", "No due date"
    return Colouring(kinds[instance.arrays.job], (RED, AMBER, TEAL, GREY), titles)


def _by_status(instance: Instance) -> Colouring:
    arrays, kinds = instance.arrays, np.full(len(instance.operations), 3)
    kinds[arrays.first] = 2
    if "links" in instance.features:
        kinds[:] = [2 + bool(instance.links_into(op)) for op in range(len(kinds))]
    kinds[arrays.pinned] = [not instance.origin(op).running for op in arrays.pinned.tolist()]
    titles = "Running", "Pinned", "Next in its order", "Waits for an earlier step"
    return Colouring(kinds, (TEAL, AMBER, BLUE, PALE), titles)


def _texts(instance: Instance, header: str) -> tuple[str, ...]:
    if header == FAMILY and header not in instance.detail_headers:
        return tuple(operation.family for operation in instance.operations)
    return tuple(instance.details(op).get(header, "") for op in range(len(instance.operations)))


def _by_text(texts: tuple[str, ...]) -> Colouring:
    """The commonest values get a colour each, and the others share one."""
    counts = Counter(filter(None, texts))
    named = sorted((text for text, _ in counts.most_common(len(JOB_COLOURS))), key=natural_key)
    places = {text: place for place, text in enumerate(named)}
    rest = "Other" if len(counts) > len(named) else "None"
    of_op = np.array([places.get(text, len(named)) for text in texts])
    return Colouring(of_op, (*JOB_COLOURS[: len(named)], GREY), (*named, rest))
