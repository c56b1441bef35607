"""The dialog that answers "when could you deliver?"."""

from contextlib import suppress
from datetime import date, timedelta
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QGroupBox,
    QLineEdit,
    QWidget,
)

from jspgui.common.background import wait_for
from jspgui.common.tables import ListView
from jspgui.common.widgets import (
    STRETCH,
    button,
    column,
    combo,
    count_of,
    form,
    label,
    reporting,
    row,
    run_dialog,
)
from jspgui.common.words import Words, chance_text, local_date_order
from jspgui.document import changes
from jspgui.document.document import Document, State
from solver import InputError
from solver.book import Moment, quoted, step_states, ticks_of
from solver.formats import ReadOptions, moment_typed, text_of
from solver.planning import Offer, Quote, accepted, in_days, products_of, quote

RUSH, WANTED = "If it is rushed", "By the date that is wanted"


def ask_for_quote(window: QWidget, document: Document) -> None:
    """Nothing of a quote reaches the project, unless it is accepted."""
    with reporting(window, "No quote can be made."):
        if document.state.faults:
            raise InputError(changes.FAULTY_DATA)
        dialog = QuoteDialog(window, document)
        if run_dialog(dialog) and (answer := dialog.quote) and (offer := dialog.chosen):

            def accept(state: State) -> State:
                return state.having(accepted(dialog.project, answer, offer), state.project.plan)

            document.change("Accept a quote", accept)
            document.remarked.emit(f"{answer.order.job} was added to the orders and to the plan.")


class QuoteDialog(QDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self.setWindowTitle("Quote a delivery date")
        self.resize(860, 560)
        self.project, book = document.to_solve(), document.book
        self.quote: Quote | None = None
        self.chosen: Offer | None = None
        self.like = _like_box([*products_of(book), *(j for j, s in step_states(book).items() if s)])
        self.quantity = QDoubleSpinBox(minimum=0.01, maximum=1e9, value=1)
        self.quantity.setDecimals(2 if _has_fractions(document) else 0)
        self.quantity.setMinimum(10 ** -self.quantity.decimals())
        self.name = QLineEdit(placeholderText="Its number in your ERP, if it has one")
        self.wanted = QLineEdit(placeholderText="The customer's date, if there is one")
        self.message = label()
        self.cards = [
            _Card("Without harming any other order", "Accept this date"),
            _Card(RUSH, "Accept the rush"),
        ]
        self._arrange()
        for signal in (
            self.like.currentTextChanged,
            self.quantity.textChanged,
            self.name.textEdited,
            self.wanted.textEdited,
        ):
            signal.connect(self._forget)
        self._forget()

    def _arrange(self) -> None:
        fields = {
            "&Product or like order": self.like,
            "&Quantity": self.quantity,
            "&Wanted by": self.wanted,
            "&Name": self.name,
        }
        find = button("Find the date", self._find)
        find.setDefault(True)
        close = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        close.button(QDialogButtonBox.StandardButton.Close).setAutoDefault(False)
        close.rejected.connect(self.reject)
        asking = row(find, self.message)
        asking.setStretch(1, 1)
        cards = row(*self.cards)
        for index, card in enumerate(self.cards):
            cards.setStretch(index, 1)
            card.accept.clicked.connect(partial(self._accept, card))
        layout = column(form(fields), asking, cards, close, margin=12)
        layout.setStretchFactor(cards, 1)
        self.setLayout(layout)

    def _forget(self) -> None:
        self.quote = None
        self.message.setText("The plan stays as it is, unless you accept a date.")
        for card in self.cards:
            card.show_nothing("")
        has_date = bool(self.wanted.text().strip())
        self.cards[1].setTitle(WANTED if has_date else RUSH)
        self.cards[1].accept.setText("Accept for that date" if has_date else "Accept the rush")

    def _find(self) -> None:
        self.quantity.interpretText()
        like, name = text_of(self.like.currentText()), text_of(self.name.text())
        number = self.quantity.value()
        quantity = int(number) if number.is_integer() else number
        self._forget()
        self.message.setText("Looking for the earliest date…")
        try:
            wanted = self._wanted_date()
            ask = partial(quote, self.project, like, quantity, name=name, wanted=wanted)
            self.quote = found = wait_for(lambda: _prepared(ask(rush=wanted is None)))
        except InputError as error:
            self.message.setText(str(error))
            return
        self.message.setText(f"{quantity} × {like}, as {found.order.job}{_wanted_by(found)}")
        self.cards[0].show_offer(found, found.earliest, "No order becomes late, or later.")
        self._show_other(found)

    def _wanted_date(self) -> Moment | None:
        if not (text := self.wanted.text().strip()):
            return None
        options = ReadOptions(date_order=local_date_order())
        clock, settings = self.project.instance.clock, self.project.data.settings
        if clock.start is None:
            return moment_typed(text, settings, "Wanted by", options)
        with suppress(InputError):  # a bare number would count from the plan's start
            if isinstance(wanted := moment_typed(text, settings, "Wanted by", options), date):
                return wanted
        example = (clock.date(self.project.instance.now) + timedelta(weeks=1)).date()
        raise InputError(f"Wanted by: {quoted(text)} is not a date. Write it like {example}.")

    def _show_other(self, found: Quote) -> None:
        card, offer = self.cards[1], found.wanted or found.rushed
        if offer is None or offer is found.earliest:
            card.show_nothing("Rushing it would gain nothing.")
            return
        slips = (
            f"{count_of(len(offer.slips), 'order')} would slip."
            if offer.slips
            else "No order would slip."
        )
        if found.wanted:
            card.show_offer(
                found, offer, f"{_verdict(found.prospect(offer).chance, offer)} {slips}"
            )
            if found.promise(offer) != found.order.due:
                card.accept.setText("Accept the safe date instead")
        else:
            gain = in_days(self.project.instance.clock, found.earliest.finish - offer.finish)
            card.show_offer(found, offer, f"{gain} sooner, and {slips}")

    def _accept(self, card: "_Card") -> None:
        self.chosen = card.offer
        self.accept()


def _prepared(found: Quote) -> Quote:
    """Work out the prospects now, off the GUI thread."""
    for offer in filter(None, (found.earliest, found.rushed, found.wanted)):
        found.endangered(offer)
    return found


def _wanted_by(found: Quote) -> str:
    if found.order.due is None:
        return ""
    clock = found.earliest.plan.instance.clock
    due = ticks_of(clock, found.order.due, "due", closing=True)
    return f", wanted by {Words(clock).format_due(due)}"


def _verdict(chance: float | None, offer: Offer) -> str:
    if "variation" in offer.plan.instance.features:
        return f"The chance of meeting that date is {chance_text(chance)}."
    return "That date can be met." if chance else "That date cannot be met."


def _has_fractions(document: Document) -> bool:
    return any(isinstance(order.quantity, float) for order in document.book.orders)


def _like_box(names: list[str]) -> QComboBox:
    box = combo("Product or like order", {name: name for name in names})
    box.setEditable(True)
    box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
    if completer := box.completer():
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
        completer.setCompletionMode(completer.CompletionMode.PopupCompletion)
    return box


class _Card(QGroupBox):
    def __init__(self, title: str, action: str) -> None:
        super().__init__(title)
        self.offer: Offer | None = None
        self.date, self.safe, self.text = label(bold=True, scale=1.4), label(bold=True), label()
        self.slips, self.accept = ListView("Orders that would slip"), button(action, lambda: None)
        self.promise = label(muted=True)
        parts = self.date, self.safe, self.text, self.slips, STRETCH, self.promise, self.accept
        self.setLayout(layout := column(*parts, margin=8))
        layout.setStretchFactor(self.slips, 100)

    def show_nothing(self, text: str) -> None:
        self.offer = None
        self.date.setText("—")
        self.text.setText(text)
        self.accept.setEnabled(False)
        for part in (self.safe, self.slips, self.promise):
            part.hide()

    def show_offer(self, answer: Quote, offer: Offer, text: str) -> None:
        self.offer, instance, slips = offer, offer.plan.instance, offer.slips
        words, varies = Words(instance.clock), "variation" in instance.features
        self.date.setText("Likely " * varies + words.format_time(offer.finish))
        self.safe.setText(f"Safe: {words.format_time(answer.prospect(offer).safe_end)}")
        self.safe.setToolTip("It is done by then in nine cases of ten")
        at_risk = answer.endangered(offer)
        more = f" {count_of(len(at_risk), 'order')} would be put at risk." * bool(at_risk)
        self.text.setText(text + more)
        due = ticks_of(instance.clock, answer.promise(offer), "due", closing=True)
        self.promise.setText(f"If you accept, it is due on {words.format_due(due)}.")
        self.accept.setEnabled(True)
        rows = [
            *((job, _lateness(words, old), _lateness(words, new)) for job, old, new in slips),
            *((job, *(f"{chance_text(c)} chance" for c in chances)) for job, *chances in at_risk),
        ]
        for part, is_shown in ((self.safe, varies), (self.slips, rows), (self.promise, True)):
            part.setVisible(bool(is_shown))
        self.slips.show_table([("Order", "Now", "Then"), *rows])


def _lateness(words: Words, ticks: int) -> str:
    return f"{words.format_duration(ticks)} late" if ticks else "on time"
