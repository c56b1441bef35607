"""What a job can expect on a floor whose times vary."""

from typing import NamedTuple

SAFE_CHANCE = 0.9


class Prospect(NamedTuple):
    """`end` is the planned one. It ends by `safe_end` in nine cases of ten. Both are ticks."""

    end: int
    safe_end: int
    chance: float | None  # of ending by its due date, if it has one

    @property
    def is_safe(self) -> bool:
        """Is it on time in nine cases of ten, or more?"""
        return self.chance is None or self.chance >= SAFE_CHANCE
