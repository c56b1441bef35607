"""A project from day to day: the time moving on, updates, quotes, scenarios and remedies."""

from solver.planning.comparing import Difference, Punctuality, difference, in_days, punctuality
from solver.planning.plans import aim_of, current_plan, unchanged_for, usable_objective
from solver.planning.quoting import (
    QUOTE_SECONDS,
    Offer,
    Quote,
    accepted,
    new_order,
    products_of,
    promise_of,
    quote,
)
from solver.planning.remedies import Remedy, Trial, next_day_off, try_remedies, with_overtime
from solver.planning.rolling import rolled_on, usual_now
from solver.planning.scenarios import LIVE_PLAN, adopted, entered, stored, without_scenario
from solver.planning.updating import Update, update

__all__ = [
    "LIVE_PLAN",
    "QUOTE_SECONDS",
    "Difference",
    "Offer",
    "Punctuality",
    "Quote",
    "Remedy",
    "Trial",
    "Update",
    "accepted",
    "adopted",
    "aim_of",
    "current_plan",
    "difference",
    "entered",
    "in_days",
    "new_order",
    "next_day_off",
    "products_of",
    "promise_of",
    "punctuality",
    "quote",
    "rolled_on",
    "stored",
    "try_remedies",
    "unchanged_for",
    "update",
    "usable_objective",
    "usual_now",
    "with_overtime",
    "without_scenario",
]
