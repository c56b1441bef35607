"""A line plot that follows the window's palette."""

import pyqtgraph as pg
from PySide6.QtCore import QEvent

from jspgui.common.theme import Inks, faded


class Plot(pg.PlotWidget):
    def __init__(self, name: str, x_title: str) -> None:
        super().__init__(enableMenu=False)
        self.setAccessibleName(name)
        self.setMouseEnabled(False, False)
        self.hideButtons()
        self.setLabel("bottom", x_title)
        for side in ("left", "bottom"):
            self.getAxis(side).enableAutoSIPrefix(False)
        self.legend = self.addLegend(offset=(-10, 2), verSpacing=-6)
        self.restyle()

    def restyle(self) -> None:
        inks = Inks.of(self.palette())
        self.setBackground(inks.paper)
        self.legend.setLabelTextColor(inks.text)
        for _, text in self.legend.items:
            text.setText(text.text)
        for side in ("left", "bottom"):
            self.getAxis(side).setPen(faded(inks.text, 0.4))
            self.getAxis(side).setTextPen(inks.text)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and "legend" in vars(self):
            self.restyle()
