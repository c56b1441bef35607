"""The roles that a column can play, which tables have them, and the concepts that name them."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from solver.formats.languages import word_key
from solver.formats.tables.mapping.headers import MAX_HEADER, meaning

GUESS = 100  # a rank from here on comes from a header that is only partly understood


class Role(NamedTuple):
    title: str
    concepts: str  # a column named by an earlier one beats a column named by a later one


# In the order in which they get their pick of the columns.
_ROLES = {
    "job": Role("Job", "job work_order order sales_order lot product task"),
    "machine": Role("Machine", "machine resource centre m"),
    "duration": Role("Duration", "total duration processing time t"),
    "step": Role("Step", "step operation task order"),
    "quantity": Role("Quantity", "quantity size quantity_left"),
    "unit_time": Role("Time per piece", "unit_time"),
    "setup_time": Role("Setup time", "setup"),
    "run_time": Role("Run time", "run"),
    "rate": Role("Rate", "rate"),
    "time_unit": Role("Unit of the time", "time_unit unit"),
    "base_quantity": Role("Pieces that the time is for", "base"),
    "start": Role("Start", "start from"),
    "end": Role("End", "end to"),
    "family": Role("Family", "family"),
    "product": Role("Product", "product"),
    "work_centre": Role("Work centre", "centre group"),
    "release": Role("Release", "release"),
    "due": Role("Due", "due"),
    "weight": Role("Weight", "weight"),
    "priority": Role("Priority", "priority"),
    "status": Role("Status", "status done flag"),
    "job_status": Role("Status of the job", "job_status status done flag"),
    "actual_start": Role("Actual start", "actual_start"),
    "actual_end": Role("Actual end", "actual_end"),
    "quantity_done": Role("Quantity done", "quantity_done done"),
    "remaining": Role("Remaining", "remaining"),
    "operator": Role("Operator", "operator skill"),
    "attended": Role("Attended", "attended"),
    "tool": Role("Tool", "tool"),
    "wait": Role("Wait", "wait"),
    "follows": Role("Follows", "follows"),
    "parent": Role("Parent", "parent after_step"),
    "predecessors": Role("Predecessors", "predecessor before_step"),
    "resource_type": Role("Resource type", "resource_type type"),
    "pinned_machine": Role("Pinned machine", "pinned_machine"),
    "pinned_operator": Role("Pinned operator", "pinned_operator"),
    "pinned_start": Role("Pinned start", "pinned_start"),
    "scrap": Role("Scrap quantity", "scrap"),
    "since": Role("Status since", "since"),
    "ran_on": Role("Ran on", "ran_on"),
    "closed": Role("Closed by update", "closed"),
}
_OTHER_ROLES = {
    "calendar": Role("Calendar", "calendar"),
    "count": Role("Count", "count quantity size"),
    "set_up_for": Role("Set up for", "set_up_for"),
    "skills": Role("Skills", "skill"),
    "before": Role("Before", "before predecessor from component"),
    "after": Role("After", "after parent to"),
    "before_step": Role("Before step", "before_step"),
    "after_step": Role("After step", "after_step"),
    "day": Role("Day", "day date"),
    "from": Role("From", "from start"),
    "to": Role("To", "to end"),
    "changeover": Role("Duration", "duration setup time t"),
    "length": Role("Duration", "duration time"),
    "unit": Role("Unit", "unit"),
    "now": Role("Now", "now"),
    "name": Role("Name", "name"),
}
_ALL = _ROLES | _OTHER_ROLES
ROLES = {name: role.title for name, role in _ROLES.items()}  # those of a table of operations
ROLE_TITLES = {name: role.title for name, role in _ALL.items()}

TIME_ROLES = ("duration", "run_time", "unit_time", "rate", "setup_time")
ORDER_ROLES = ("product", "quantity", "release", "due", "weight", "priority", "job_status")
_OF_A_STEP = ("machine", "step", *TIME_ROLES, "time_unit", "base_quantity", "family", "work_centre")
NEEDS = ("operator", "attended", "tool", "wait", "follows")
PROGRESS_ROLES = ("status", "actual_start", "actual_end", "quantity_done", "remaining", "scrap")
LINK_ROLES = ("parent", "predecessors")
_OF_A_PERIOD = ("machine", "operator", "tool", "from", "to", "day", "length")
ROLES_OF = {
    "Operations": tuple(ROLES),
    "Jobs": ("job", *ORDER_ROLES, *LINK_ROLES, "closed"),
    "Routings": ("product", *_OF_A_STEP, *NEEDS, *LINK_ROLES, "resource_type", "closed"),
    "Machines": (
        "machine",
        "work_centre",
        "calendar",
        "count",
        "operator",
        "attended",
        "set_up_for",
    ),
    "Operators": ("skills", "operator", "calendar"),
    "Tools": ("tool", "count"),
    "Links": ("before_step", "after_step", "before", "after", "wait"),
    "Setups": ("machine", "from", "to", "changeover"),
    "Shifts": ("calendar", "day", "from", "to"),
    "Downtime": _OF_A_PERIOD,
    "Overtime": _OF_A_PERIOD,
    "Plan": ("start", "unit", "now", "name"),
}


@lru_cache(maxsize=2**16)
def rank(header: str, role: str) -> int | None:
    """Return how well a header names a role, 0 being best, or None if it does not."""
    concepts, doubt, _ = meaning(header)
    places = (n for n, name in enumerate(_ALL[role].concepts.split()) if name in concepts)
    place = next(places, None)
    return None if place is None else 2 * place + (0, 1, GUESS)[doubt]


def names(header: str, role: str) -> bool:
    found = rank(header, role)
    return found is not None and found < GUESS


def role_of(header: str, roles: Iterable[str]) -> str | None:
    """Return the role that a header names best, if it names any."""
    ranks = {
        role: rank(header, role) or 0 for role in roles if role in _ALL and names(header, role)
    }
    return min(ranks, key=ranks.__getitem__, default=None)


def names_numbered(header: str, role: str) -> bool:
    """Is this a header such as "Machine 3" or "Op 2 time", for the role?"""
    parts = [part for part in re.split(r"\d+", header[:MAX_HEADER]) if word_key(part)]
    return bool(parts) and any(names(parts[-1], each) for each in _kin(role))


def mentions(title: str, role: str) -> bool:
    """Does a title such as "Machines sequence" have a word for the role?"""
    parts = [title, *re.findall(r"[^\W\d_]{4,}", title[:MAX_HEADER])]
    loose = {"order", "product", "task", "t", "m", "centre"}
    return any(
        names(part, each) and meaning(part).concepts - loose
        for part in parts
        for each in _kin(role)
    )


def _kin(role: str) -> tuple[str, ...]:
    return ("duration", "run_time") if role == "duration" else (role,)
