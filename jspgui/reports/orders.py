"""The Orders tab: every order with its progress, its dates and its slack, the worst first."""

import math
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent

from jspgui.common.tables import Index, ListView
from jspgui.common.words import Words
from jspgui.document.document import Document
from jspgui.document.filter import Filter
from jspgui.document.shown import Shown, held_in
from solver.book import PRODUCT, QUANTITY, Order, Status, StepName, StepState, natural_key
from solver.formats import text_of

HEADERS = ("Order", "Status", "Steps done", "Due", "Finishes", "Slack")
SLACK = HEADERS.index("Slack")


class OrderRow(NamedTuple):
    """`job` is its place in the plan, and `due` and `end` are ticks."""

    name: str
    status: str
    done: int
    steps: int
    details: Mapping[str, str]
    job: int | None
    due: int | None
    end: int | None

    @property
    def slack(self) -> float:
        return math.inf if self.due is None or self.end is None else self.due - self.end

    def key(self, column: int, header: str) -> Any:
        never, share = math.inf, self.done / max(self.steps, 1)
        times = (never if ticks is None else ticks for ticks in (self.due, self.end))
        own = natural_key(self.name), self.status, share, *times, (self.slack, self.end is None)
        return own[column] if column < len(own) else natural_key(self.details.get(header, ""))

    def cells(self, words: Words) -> list[str]:
        slack = "" if self.slack == math.inf else words.format_duration(abs(int(self.slack)))
        return [
            self.name,
            self.status,
            f"{self.done} of {self.steps}",
            "" if self.due is None else words.format_due(self.due),
            "" if self.end is None else words.format_time(self.end),
            f"! {slack} late" if self.slack < 0 else slack,
        ]


def order_rows(document: Document) -> list[OrderRow]:
    routes, shown = document.routes, document.shown
    dues, held = {job.name: job.due for job in document.instance.jobs}, held_in(document.project)
    jobs = {job.name: index for index, job in enumerate(shown.instance.jobs)} if shown else {}

    def row(name: str, route: list[StepState]) -> OrderRow:
        statuses = [state.status for state in route if state.status is not Status.CANCELLED]
        job = jobs.get(name) if name in dues else None
        is_whole = Status.HELD not in statuses
        end = shown.completions[job] if shown and job is not None and is_whole else None
        progress = _status(statuses, route[0].order), statuses.count(Status.DONE), len(statuses)
        return OrderRow(
            name, *progress, _details(route[0]), job, dues.get(name, held.get(name)), end
        )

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
        self.rows.is_alarming = lambda row, column: (
            column in (0, SLACK) and self.orders[row].slack < 0
        )
        header = self.horizontalHeader()
        header.setSortIndicatorShown(True)
        header.setSectionsClickable(True)
        header.setSortIndicator(SLACK, Qt.SortOrder.AscendingOrder)
        for signal in (document.shown_changed, narrowing.changed, header.sortIndicatorChanged):
            signal.connect(self.refresh)
        document.opened.connect(lambda: header.setSortIndicator(SLACK, Qt.SortOrder.AscendingOrder))
        self.clicked.connect(self._select)
        self.activated.connect(self._show_in_chart)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.refresh()

    def refresh(self) -> None:
        if not self.isVisible():
            return
        every, before = order_rows(self.document), [order.name for order in self.orders]
        shown, words = self.document.shown, Words(self.document.instance.clock)
        details = list(dict.fromkeys(header for order in every for header in order.details))
        headers = [*HEADERS, *details, *["Why it is late"] * any(o.slack < 0 for o in every)]
        self.orders = orders = self._sorted(self._narrowed(every, shown), headers)

        def cells(row: int) -> list[str]:
            order = orders[row]
            is_late = shown and order.job is not None and order.slack < 0
            why = shown.explanation.why_late(order.job or 0) if shown and is_late else ""
            return [*order.cells(words), *(order.details.get(h, "") for h in details), why][
                : len(headers)
            ]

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
        return sorted(orders, key=lambda o: o.key(column, headers[column]), reverse=is_falling)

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
