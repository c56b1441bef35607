"""The Orders tab: every order with its progress, its dates and its slack, the worst first."""

import math
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent

from jspgui.common.tables import Index, ListView
from jspgui.common.words import Words, chance_text
from jspgui.document.document import Document
from jspgui.document.filter import Filter
from jspgui.document.shown import Shown, held_in
from solver.analysis import time_to_spare
from solver.book import PRODUCT, QUANTITY, Order, Status, StepName, StepState, natural_key
from solver.formats import text_of
from solver.search import SAFE_CHANCE

HEADERS = ("Order", "Status", "Steps done", "Due", "Finishes", "Slack")
OUTLOOK_HEADERS = ("Chance", "Safe end")
SLACK, CHANCE = HEADERS.index("Slack"), len(HEADERS)


class OrderRow(NamedTuple):
    """`job` is its place in the plan. Times are ticks, and `spare` is as `time_to_spare` has it."""

    name: str
    status: str
    done: int
    steps: int
    details: Mapping[str, str]
    job: int | None
    due: int | None
    end: int | None = None
    spare: int | None = None
    chance: float | None = None
    safe_end: int | None = None

    @property
    def slack(self) -> float:
        return math.inf if self.spare is None else self.spare

    def sort_keys(self) -> list[Any]:
        figures = self.due, self.end, self.chance, self.safe_end
        due, end, *prospect = (math.inf if each is None else each for each in figures)
        slack, share = (self.slack, self.end is None), self.done / max(self.steps, 1)
        return [natural_key(self.name), self.status, share, due, end, slack, *prospect]

    def cells(self, words: Words) -> list[str]:
        slack = "" if self.spare is None else words.format_work(self.spare)
        return [
            self.name,
            self.status,
            f"{self.done} of {self.steps}",
            "" if self.due is None else words.format_due(self.due),
            "" if self.end is None else words.format_time(self.end),
            f"! {words.format_duration(-int(self.slack))} late" if self.slack < 0 else slack,
            chance_text(self.chance),
            "" if self.safe_end is None else words.format_time(self.safe_end),
        ]


def order_rows(document: Document) -> list[OrderRow]:
    routes, shown = document.routes, document.shown
    dues, held = {job.name: job.due for job in document.instance.jobs}, held_in(document.project)
    jobs = {job.name: index for index, job in enumerate(shown.instance.jobs)} if shown else {}

    def row(name: str, route: list[StepState]) -> OrderRow:
        statuses = [state.status for state in route if state.status is not Status.CANCELLED]
        job = jobs.get(name) if name in dues else None
        progress = _status(statuses, route[0].order), statuses.count(Status.DONE), len(statuses)
        order = OrderRow(name, *progress, _details(route[0]), job, dues.get(name, held.get(name)))
        if not shown or job is None or Status.HELD in statuses:
            return order
        _, safe_end, chance = shown.prospects[job] if shown.prospects else (None,) * 3
        end, spare = shown.completions[job], time_to_spare(shown.schedule, job)
        return order._replace(end=end, spare=spare, chance=chance, safe_end=safe_end)

    return [row(name, route) for name, route in routes.items() if route]


def _status(statuses: Sequence[Status], order: Order) -> str:
    if order.closed is not None and order.status not in (Status.DONE, Status.CANCELLED):
        return "✓ Closed"
    if Status.HELD in statuses:
        return "‖ On hold"
    if Status.RUNNING in statuses:
        return "▶ Running"
    if Status.OPEN in statuses:
        return "Begun" if Status.DONE in statuses else "Not begun"
    return "✓ Done" if statuses else "× Cancelled"


def _details(state: StepState) -> dict[str, str]:
    order = state.order
    named = {
        PRODUCT: order.product,
        QUANTITY: text_of(float(order.quantity)) if order.quantity else "",
    }
    return {header: text for header, text in named.items() if text} | dict(order.details)


class OrdersPage(ListView):
    chart_wanted = Signal()

    def __init__(self, document: Document, narrowing: Filter) -> None:
        super().__init__("Orders")
        self.document, self.filter, self.orders = document, narrowing, list[OrderRow]()
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.rows.is_alarming, self._own_columns = self._is_alarming, len(HEADERS)
        header = self.horizontalHeader()
        header.setSortIndicatorShown(True)
        header.setSectionsClickable(True)
        header.setSortIndicator(SLACK, Qt.SortOrder.AscendingOrder)
        for signal in (
            document.shown_changed,
            document.prospects_changed,
            narrowing.changed,
            header.sortIndicatorChanged,
        ):
            signal.connect(self.refresh)
        document.opened.connect(lambda: header.setSortIndicator(SLACK, Qt.SortOrder.AscendingOrder))
        self.clicked.connect(self._select)
        self.activated.connect(self._show_in_chart)

    def _is_alarming(self, row: int, column: int) -> bool:
        order = self.orders[row]
        if column == CHANCE < self._own_columns:
            return order.chance is not None and order.chance < SAFE_CHANCE
        return column in (0, SLACK) and order.slack < 0

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.refresh()

    def refresh(self) -> None:
        if not self.isVisible():
            return
        every, before = order_rows(self.document), [order.name for order in self.orders]
        shown, words = self.document.shown, Words(self.document.instance.clock)
        details = list(dict.fromkeys(header for order in every for header in order.details))
        own = [*HEADERS, *OUTLOOK_HEADERS * bool(shown and shown.has_variation)]
        self._own_columns = len(own)
        headers = [*own, *details, *["Why it is late"] * any(o.slack < 0 for o in every)]
        self.orders = orders = self._sorted(self._narrowed(every, shown), headers)

        def cells(row: int) -> list[str]:
            order = orders[row]
            is_late = shown and order.job is not None and order.slack < 0
            why = shown.explanation.why_late(order.job or 0) if shown and is_late else ""
            more = (order.details.get(header, "") for header in details)
            return [*order.cells(words)[: len(own)], *more, why][: len(headers)]

        self.empty_text = (
            "Nothing matches the filter." if every else "Enter your orders under Data."
        )
        self.show_rows(headers, len(orders), cache(cells))
        if before != [order.name for order in orders]:
            self.clearSelection()

    def _narrowed(self, orders: list[OrderRow], shown: Shown | None) -> list[OrderRow]:
        wanted = self.filter.jobs(shown) if shown else None

        def passes(order: OrderRow) -> bool:
            if wanted is not None and order.job is not None:
                return order.job in wanted
            return self.filter.passes([order.name, *order.details.values()])

        return list(filter(passes, orders))

    def _sorted(self, orders: list[OrderRow], headers: list[str]) -> list[OrderRow]:
        header = self.horizontalHeader()
        column = min(header.sortIndicatorSection(), len(headers) - 1)
        is_falling = header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder

        def key(order: OrderRow) -> Any:
            if column < self._own_columns:
                return order.sort_keys()[column]
            return natural_key(order.details.get(headers[column], ""))

        return sorted(orders, key=key, reverse=is_falling)

    def selected_steps(self) -> list[StepName]:
        """Return each selected order's next step."""
        routes = (self.document.routes[self.orders[row].name] for row in self.selected_rows())
        past = Status.DONE, Status.CANCELLED
        return [
            next((s for s in route if s.status not in past), route[-1]).name for route in routes
        ]

    def _select(self, index: Index) -> None:
        job, shown = self.orders[index.row()].job, self.document.shown
        self.document.select(None if job is None or not shown else shown.instance.route(job)[0])

    def _show_in_chart(self, index: Index) -> None:
        self._select(index)
        if self.document.selection is not None:
            self.chart_wanted.emit()
