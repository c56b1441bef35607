"""A scheduling problem. It is validated on construction, so an invalid one cannot exist."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from solver.model.data import InstanceData
from solver.model.validation import validate

if TYPE_CHECKING:
    from solver.model.bulk.shop import ShopArrays

COUPLINGS = frozenset({"operators", "tools", "links", "waits", "outside work"})


@dataclass(frozen=True)
class Instance(InstanceData):
    """A scheduling problem. Operations are numbered from 0, job by job and step by step."""

    def __post_init__(self) -> None:
        validate(self)

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {len(self.jobs)} jobs, {len(self.machines)} machines>"

    @cached_property
    def is_coupled(self) -> bool:
        """Does more than a route and a queue at each machine decide when work can start?"""
        return not COUPLINGS.isdisjoint(self.features)

    @cached_property
    def arrays(self) -> "ShopArrays":
        from solver.model.bulk.shop import ShopArrays

        return ShopArrays(self)
