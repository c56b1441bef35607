"""A remedy's trial in words: whom it saves, what it costs, and who pays."""

from typing import NamedTuple

from jspgui.common.words import Words, chance_text
from solver import Schedule
from solver.planning import Effects, Trial, effects, risks
from solver.search import Prospect, outlook

NOTHING = "—"
NAMES_IN_A_CELL = 1  # the text under the table has them all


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
        """Of the remedies that make one order safe, the most harmless and cheapest comes first."""
        if self.prospect is None:
            return -self.trial.saved, -self.trial.gain, len(self.effects.endangered)
        chance = 1 if self.prospect.is_safe else self.prospect.chance or 0
        return self.delay, -chance, len(self._payers), sum(self._hours().values()), -self.trial.gain

    @property
    def _payers(self) -> tuple[str, ...]:
        return tuple(each[0] for each in (*self.effects.slips, *self.effects.endangered))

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
        cells |= {
            "Costs": ", ".join(self._costs()) or NOTHING,
            "Who pays": _few(self._payers),
            "On time": f"{outcome.on_time:,} of {outcome.orders:,}",
            "Late in all": self.words.format_duration(outcome.delay),
        }
        if "variation" in self.trial.plan.instance.features and not self.prospect:
            cells["At risk"] = f"{len(risks(self.trial.plan).at_risk):,}"
        return cells

    def _hours(self) -> dict[str, int]:
        costs = {
            "overtime": self.effects.overtime,
            "people's overtime": self.effects.peoples_overtime,
            "added work": self.effects.added_work,
        }
        return {kind: ticks for kind, ticks in costs.items() if ticks}

    def _costs(self) -> list[str]:
        return [f"{self.words.format_work(t)} of {kind}" for kind, t in self._hours().items()]

    def __str__(self) -> str:
        saved, duration = ", ".join(self.effects.saved), self.words.format_duration
        slips = ", ".join(f"{job} by {duration(new - old)}" for job, old, new in self.effects.slips)
        falls = ", ".join(
            f"{job} from {chance_text(old)} to {chance_text(new)}"
            for job, old, new in self.effects.endangered
        )
        none_saved = "It saves no order that is late now." * (self.prospect is None)
        parts = (
            f"{self.trial.title}.",
            f"It gets {saved} on time." if saved else none_saved,
            f"It costs {', and '.join(self._costs())}." * bool(self._costs()),
            f"These slip: {slips}." if slips else "No order slips.",
            f"These chances fall: {falls}." * bool(falls),
        )
        return " ".join(filter(None, parts))


def _few(names: tuple[str, ...]) -> str:
    more = len(names) - NAMES_IN_A_CELL
    return ", ".join(names[:NAMES_IN_A_CELL]) + f" and {more:,} more" * (more > 0) or NOTHING
