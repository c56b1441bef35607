"""A remedy's trial in words: whom it saves, what it costs, and who pays."""

from typing import NamedTuple

from jspgui.common.words import Words, chance_text
from solver import Schedule
from solver.planning import Effects, Trial, effects
from solver.search import Prospect, outlook

NOTHING = "—"
NAMES_IN_A_CELL = 3


class RemedyRow(NamedTuple):
    """`prospect` is that of the one order in question, if there is one, and `delay` its delay."""

    trial: Trial
    effects: Effects
    prospect: Prospect | None = None
    delay: int = 0

    @classmethod
    def of(cls, trial: Trial, base: Schedule, job: str) -> "RemedyRow":
        plan = trial.plan
        if not job:
            return cls(trial, effects(base, plan))
        index = [each.name for each in plan.instance.jobs].index(job)
        return cls(trial, effects(base, plan), outlook(plan)[index], plan.tardiness(index))

    @property
    def rank(self) -> tuple[float, ...]:
        chance = round(self.prospect.chance or 0, 1) if self.prospect else 0
        return self.delay, -chance, -self.trial.saved, -self.trial.gain

    @property
    def words(self) -> Words:
        return Words(self.trial.outcome.clock)

    def cells(self) -> dict[str, str]:
        """Return the text under each header."""
        outcome, cells = self.trial.outcome, {"Remedy": self.trial.title}
        if self.prospect:
            cells["It is then"] = (
                f"{self.words.format_duration(self.delay)} late" if self.delay else "on time"
            )
            if "variation" in self.trial.plan.instance.features:
                cells["Chance"] = chance_text(self.prospect.chance)
        else:
            cells["Saves"] = _few(self.effects.saved)
        return cells | {
            "Costs": ", ".join(self._costs()) or NOTHING,
            "Who pays": _few(tuple(slip.job for slip in self.effects.slips)),
            "On time": f"{outcome.on_time:,} of {outcome.orders:,}",
            "Late in all": self.words.format_duration(outcome.delay),
        }

    def _costs(self) -> list[str]:
        _, _, overtime, peoples_overtime, added_work = self.effects
        costs = {
            "{} of overtime": overtime,
            "{} of people's overtime": peoples_overtime,
            "{} of added work": added_work,
        }
        return [
            text.format(self.words.format_work(ticks)) for text, ticks in costs.items() if ticks
        ]

    def __str__(self) -> str:
        saved, duration = ", ".join(self.effects.saved), self.words.format_duration
        slips = ", ".join(f"{job} by {duration(new - old)}" for job, old, new in self.effects.slips)
        parts = (
            f"{self.trial.title}.",
            f"It saves {saved}." if saved else "It saves no order that is late now.",
            f"It costs {', and '.join(self._costs())}." * bool(self._costs()),
            f"These slip: {slips}." if slips else "No order slips.",
        )
        return " ".join(filter(None, parts))


def _few(names: tuple[str, ...]) -> str:
    more = len(names) - NAMES_IN_A_CELL
    return ", ".join(names[:NAMES_IN_A_CELL]) + f" and {more:,} more" * (more > 0) or NOTHING
