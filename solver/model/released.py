"""Released names that have since changed: a mode used to be called a way.

They are attached at run time, so that the type checker keeps them out of new code.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any

from solver.model.data import InstanceData
from solver.model.instance import Instance
from solver.model.parts import Mode, Operation
from solver.model.placing import Offer, Placer
from solver.model.schedule import Schedule
from solver.model.work import Work

Way = Mode


def _accepting(old: str, new: str, function: Callable[..., Any]) -> Callable[..., Any]:
    """Return the function, taking the keyword `old` for `new` too."""

    @wraps(function)
    def call(*args: Any, **keywords: Any) -> Any:
        if not keywords:
            return function(*args)
        return function(*args, **{new if key == old else key: v for key, v in keywords.items()})

    return call


@wraps(InstanceData.work)
def _work(self: Instance, op: int, mode: Any = None, mates: Any = (), *, way: Any = None) -> Work:
    # Spelt out, since it is called too often to go through `_accepting`.
    return InstanceData.work(self, op, mode or way, mates)


_ALIASES: dict[tuple[type, str], object] = {
    (Instance, "work"): _work,
    (Offer, "__new__"): _accepting("way", "mode", Offer.__new__),
    (Offer, "_replace"): _accepting("way", "mode", Offer._replace),
    (Offer, "way"): Offer.mode,
    (Operation, "staffed"): staticmethod(_accepting("ways", "modes", Operation.staffed)),
    (Operation, "usable_ways"): Operation.usable_modes,
    (Operation, "way_with"): Operation.mode_with,
    (Operation, "ways"): Operation.modes,
    (Operation, "with_ways"): _accepting("ways", "modes", Operation.with_modes),
    (Placer, "earliest"): _accepting("ways", "modes", Placer.earliest),
    (Placer, "offers"): _accepting("ways", "modes", Placer.offers),
    (Schedule, "way"): Schedule.mode,
}
for (_owner, _name), _alias in _ALIASES.items():
    setattr(_owner, _name, _alias)
