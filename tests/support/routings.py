"""Books that are small enough to work out on paper."""

from datetime import datetime

import solver
from solver.book import BOOK_SHEETS, Book, Order, Settings, ShiftRow, compile_book
from solver.model import to_units

from support.books import instance_of

MONDAY = datetime(2027, 1, 4)
WEEKDAYS = (0, 1, 2, 3, 4)
SHIFTS = (
    ShiftRow("Early", WEEKDAYS, 6 * 60, 14 * 60),
    ShiftRow("Late", WEEKDAYS, 14 * 60, 22 * 60),
)


def book(*steps, quantity=None, **sheets):
    """Times are hours from a Monday's midnight."""
    orders = tuple(Order(job, quantity=quantity) for job in dict.fromkeys(s.owner for s in steps))
    usual = {"plan": (Settings(MONDAY, "h"),), "orders": orders, "shifts": SHIFTS}
    return Book(operations=steps, **usual | sheets)


def solved(shop, objective="makespan", **more):
    params = solver.Params(objective=objective, iterations=20, seed=1, threads=1)
    return solver.solve(instance_of(shop), params, **more)


def spans(plan):
    return [
        (to_units(start), to_units(end)) for start, end in zip(plan.starts, plan.ends, strict=True)
    ]


def fault_in(shop):
    """Return the one fault's sheet, row and field, and its message."""
    ((sheet, row, column, message),) = compile_book(shop).faults
    return (sheet, row, BOOK_SHEETS[sheet].columns[column].field), message
