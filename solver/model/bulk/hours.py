"""`WorkingTime` for many times at once, each on a machine of its own."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from solver.model.bulk.columns import Array
from solver.model.calendar import Pauses, WorkingTime

NEVER = 2**62


class PauseTable:
    """Several `Pauses`, one after the other. Each begins with an empty pause at zero."""

    def __init__(self, parts: Sequence[Pauses], cuts_after: Sequence[int]) -> None:
        """`cuts_after` says for each part where the first pause after its last one falls."""
        self.starts = np.fromiter(chain(*((0, *part.starts) for part in parts)), np.int64)
        self.cuts = np.fromiter(chain(*((0, *part.cuts) for part in parts)), np.int64)
        self.lost = np.fromiter(chain(*(part.lost for part in parts)), np.int64)
        counts = np.array([len(part.starts) for part in parts], np.int64)
        self.last = (counts + 1).cumsum() - 1
        self.first = self.last - counts
        self.next_cuts = np.roll(self.cuts, -1)
        self.next_cuts[self.last] = cuts_after
        self._depth = int(counts.max(initial=0)).bit_length()

    def _row(self, column: Array, part: Array, limit: Array) -> Array:
        """Bisect each part for its last row that is not above the limit."""
        row, last = self.first[part], self.last[part]
        for level in reversed(range(self._depth)):
            probe = np.minimum(row + 2**level, last)
            row += (probe - row) * (column[probe] <= limit)
        return row

    def squeeze(self, part: Array, time: Array) -> Array:
        row = self._row(self.starts, part, time)
        return np.maximum(time - self.lost[row], self.cuts[row])

    def stretch(self, part: Array, worked: Array) -> Array:
        return worked + self.lost[self._row(self.cuts, part, worked)]

    def until_pause(self, part: Array, worked: Array) -> Array:
        return self.next_cuts[self._row(self.cuts, part, worked)] - worked


class Hours(NamedTuple):
    """Entry `n` of every argument and result is on a machine with the hours `kind[n]`."""

    kind: Array
    week: Array
    weekly_work: Array
    steady: Array
    off_shift: PauseTable
    down: PauseTable
    always: bool

    @classmethod
    def of(cls, machines: Sequence[WorkingTime]) -> "Hours":
        kinds = {hours: kind for kind, hours in enumerate(dict.fromkeys(machines))}
        next_week = [h.weekly_work + min(h.off_shift.cuts, default=NEVER) for h in kinds]
        return cls(
            np.array([kinds[hours] for hours in machines], np.int64),
            np.array([hours.week for hours in machines], np.int64),
            np.array([hours.weekly_work for hours in machines], np.int64),
            np.array([hours.steady for hours in machines], np.int64),
            PauseTable([hours.off_shift for hours in kinds], next_week),
            PauseTable([hours.down for hours in kinds], [NEVER] * len(kinds)),
            all(hours.always for hours in kinds),
        )

    def at(self, places: Array) -> "Hours":
        weeks = self.week[places], self.weekly_work[places], self.steady[places]
        return Hours(self.kind[places], *weeks, self.off_shift, self.down, self.always)

    def working_day(self, day: int) -> Array:
        """Return the working time of one day of five in a week, where a whole day is so long."""
        return day * np.minimum(self.weekly_work / self.week * 7 / 5, 1)

    def worked(self, time: Array) -> Array:
        if self.always:
            return time
        weeks, rest = np.divmod(time - self.steady, self.week)
        on_shift = self.steady + weeks * self.weekly_work + self.off_shift.squeeze(self.kind, rest)
        return self.down.squeeze(self.kind, np.where(weeks < 0, time, on_shift))

    def time_of(self, worked: Array) -> Array:
        if self.always:
            return worked
        on_shift = self.down.stretch(self.kind, worked)
        weeks, rest = np.divmod(on_shift - self.steady, self.weekly_work)
        time = self.steady + weeks * self.week + self.off_shift.stretch(self.kind, rest)
        return np.where(weeks < 0, on_shift, time)

    def end(self, start: Array, duration: Array) -> Array:
        """Return when work that begins at `start` is done, pauses included."""
        end = start + duration
        if not self.always:
            hours = self.at(busy := np.flatnonzero(duration))
            end[busy] = hours.time_of(hours.worked(start[busy]) + duration[busy] - 1) + 1
        return end

    def until_pause(self, worked: Array) -> Array:
        """Return how long work can go on without a pause from `time_of(worked)`."""
        past_steady = self.down.stretch(self.kind, worked) - self.steady
        rest = np.maximum(past_steady, 0) % self.weekly_work
        # Work that reaches the steady weeks may be cut there, though it does not pause.
        to_shift_end = np.where(
            past_steady < 0, -past_steady, self.off_shift.until_pause(self.kind, rest)
        )
        return np.minimum(self.down.until_pause(self.kind, worked), to_shift_end)
