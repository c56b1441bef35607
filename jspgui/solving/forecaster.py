"""Works out the orders' chances in the background, whenever another plan comes on screen."""

from PySide6.QtCore import QObject, Slot

from jspgui.document.document import Document
from jspgui.document.shown import Shown, Standing
from jspgui.solving.worker import Worker
from solver.search import outlook


class Forecaster(QObject):
    """One plan is worked on at a time. Those that were replaced meanwhile are passed over."""

    def __init__(self, parent: QObject, document: Document) -> None:
        super().__init__(parent)
        self.document = document
        self._worker: Worker | None = None
        self._shown: Shown | None = None
        document.shown_changed.connect(self._begin)

    @Slot()
    def _begin(self) -> None:
        shown = self.document.shown
        if self._worker or not shown or shown is self._shown or shown.prospects:
            return
        if shown.has_variation and shown.standing is not Standing.LIVE:
            self._shown, self._worker = shown, Worker(self, lambda: outlook(shown.schedule))
            self._worker.finished.connect(self._collect)
            self._worker.start()

    @Slot()
    def _collect(self) -> None:
        worker, self._worker = self._worker, None
        assert worker and self._shown
        worker.wait()
        worker.deleteLater()
        if worker.stop.is_set():
            return
        if isinstance(worker.outcome, tuple):
            self._shown.prospects.extend(worker.outcome)
            self.document.prospects_changed.emit()
        self._begin()
