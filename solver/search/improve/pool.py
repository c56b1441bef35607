"""The elite pool: good plans that are kept apart, less and less so as the budget runs out."""

import threading
from dataclasses import dataclass, field

import numpy as np

from solver.kernels.arrays import Array, Plan
from solver.kernels.timing.score import Score
from solver.search.problem.problem import Problem


@dataclass(eq=False)
class Elite:
    score: Score
    plan: Plan
    ranks: Array
    distances: dict[int, int] = field(default_factory=dict)  # to older elites, by their number
    number: int = 0

    @classmethod
    def of(cls, score: Score, plan: Plan, problem: Problem) -> "Elite":
        """An operation's rank is its position on its machine."""
        machines, ranks = problem.machines_in(plan.mode), np.empty(problem.size, np.int32)
        ops = plan.order[np.argsort(machines[plan.order], kind="stable")]
        counts = np.bincount(machines)
        ranks[ops] = np.arange(problem.size) - (counts.cumsum() - counts)[machines[ops]]
        return cls(score, plan, ranks)

    def distance_to(self, other: "Elite") -> int:
        """Sum how far each operation's ranks differ. Another mode counts as two places."""
        newer, older = (self, other) if self.number > other.number else (other, self)
        if older.number not in newer.distances:
            apart = np.where(self.plan.mode == other.plan.mode, abs(self.ranks - other.ranks), 2)
            newer.distances[older.number] = int(apart.sum())
        return newer.distances[older.number]


class Pool:
    """Follows Constantino and Segura (2022). Readers take `elites` as it is, without the lock."""

    def __init__(self) -> None:
        self.elites: list[Elite] = []
        self.has_room = True
        self._spread = 0.0  # the mean distance between newly built plans
        self._count = 0
        self._lock = threading.Lock()

    def add(self, newcomer: Elite, capacity: int, spacing: float) -> None:
        """`spacing` is the distance to keep, as a share of that between unrelated plans."""
        with self._lock:
            self._count += 1
            newcomer.number = self._count
        # The slow part, done before the lock is taken again.
        distances = [newcomer.distance_to(elite) for elite in self.elites]
        with self._lock:
            if distances and len(self.elites) < capacity:
                self._spread = max(self._spread, float(np.mean(distances)))
            # A newcomer goes ahead of its equals, so that the pool drifts across plateaus.
            elites = sorted([newcomer, *self.elites], key=lambda elite: elite.score)
            while len(elites) > capacity:
                elites.remove(_most_expendable(elites, max(1.0, spacing * self._spread)))
            self.elites, self.has_room = elites, len(elites) < capacity

    def parents(self, rng: np.random.Generator) -> tuple[Plan, Plan]:
        elites = self.elites
        shuffled = rng.permutation(len(elites))
        return elites[shuffled[0]].plan, elites[shuffled[-1]].plan


def _most_expendable(elites: list[Elite], spacing: float) -> Elite:
    """Return the elite nearest to a better one, if that is too near, and otherwise the worst."""
    nearest, index = min(
        (elite.distance_to(better), -index)
        for index, elite in enumerate(elites)
        for better in elites[:index]
    )
    return elites[-index] if nearest < spacing else elites[-1]
