"""An invented ERP whose orders move on from day to day, and whose export is sometimes faulty."""

from dataclasses import dataclass, field
from itertools import count

MACHINES = ("Saw", "Lathe", "Mill", "Drill", "Weld", "Paint", "Pack")
TAG = "Tag"  # a detail that tells the test which step a row is, and the product nothing


@dataclass
class Card:
    tag: str
    label: str
    machine: str
    hours: int
    is_done: bool = False


@dataclass
class WorkOrder:
    name: str
    due: int
    cards: list = field(default_factory=list)
    is_cancelled: bool = False
    left: set = field(default_factory=set)  # the machines of the steps that were taken out


class Erp:
    """Its habits are drawn once: it may name its steps, and tell progress in one of three ways."""

    def __init__(self, rng):
        self.rng, self.numbers, self.orders = rng, count(1), []
        self.has_names = rng.random() < 0.5
        self.habit = rng.choice(["statuses", "open steps only", "no progress"])
        for _ in range(6):
            self.add_order(0)

    def card(self, label, machine):
        return Card(f"t{next(self.numbers)}", str(label), machine, self.rng.randint(1, 9))

    def add_order(self, day):
        machines = self.rng.sample(MACHINES, self.rng.randint(1, 4))
        cards = [self.card(10 * n, machine) for n, machine in enumerate(machines, 1)]
        self.orders.append(WorkOrder(f"WO-{next(self.numbers)}", 24 * (day + 9), cards))

    def live_a_day(self, day):
        rng = self.rng
        self.orders = [order for order in self.orders if not order.cards[-1].is_done]
        for order in self.orders:
            events = self.work_on, self.renumber, self.retime, self.insert, self.remove, self.cancel
            rng.choices([*events, lambda _: None], [6, 2, 1, 1, 1, 1, 8])[0](order)
        for _ in range(rng.randint(len(self.rows()) < 10, 2)):
            self.add_order(day)

    def work_on(self, order):
        if not order.is_cancelled:
            next(card for card in order.cards if not card.is_done).is_done = True

    def renumber(self, order):
        first, step = self.rng.choice([(1, 1), (10, 10), (20, 10), (5, 5), (100, 100)])
        for number, card in enumerate(order.cards):
            card.label = str(first + number * step)

    def retime(self, order):
        self.rng.choice(order.cards).hours += 1

    def insert(self, order):
        if free := sorted({*MACHINES} - {card.machine for card in order.cards} - order.left):
            place = self.rng.randint(sum(card.is_done for card in order.cards), len(order.cards))
            order.cards.insert(place, self.card(0, self.rng.choice(free)))
            self.renumber(order)

    def remove(self, order):
        if len(later := [card for card in order.cards if not card.is_done]) > 1:
            order.cards.remove(card := self.rng.choice(later[1:]))
            order.left.add(card.machine)
            self.renumber(order)

    def cancel(self, order):
        order.is_cancelled = not order.is_cancelled

    def rows(self):
        """Return the order and the card of each row. Some of the last may be cut off."""
        rows = [(order, card) for order in self.orders for card in order.cards]
        if self.habit == "open steps only":
            rows = [(order, card) for order, card in rows if not card.is_done]
        if self.habit != "statuses":
            rows = [(o, card) for o, card in rows if not (o.is_cancelled or o.cards[-1].is_done)]
        return rows

    def export(self, rows):
        lines = [["Job", "Due (h)", "Step", "Machine", "Duration (h)", TAG, "Operation", "Status"]]
        for order, card in rows:
            status = "done" if card.is_done else "cancelled" if order.is_cancelled else "open"
            work = card.label, card.machine, card.hours, card.tag
            lines.append([order.name, order.due, *work, f"Work at {card.machine}", status])
        wanted = [True] * 6 + [self.has_names, self.habit == "statuses"]
        cells = ([str(c) for c, is_in in zip(line, wanted, strict=True) if is_in] for line in lines)
        return "\n".join(map(",".join, cells)) + "\n"
