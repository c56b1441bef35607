"""A line plot that follows the window's palette."""

import pyqtgraph as pg
from PySide6.QtCore import QEvent

from jspgui.common.theme import Inks, faded


class _Seconds(pg.AxisItem):
    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [f"{round(value, 6):g} s" for value in values]


class Plot(pg.PlotWidget):
    """Values over seconds."""

    def __init__(self, name: str, legend_columns: int = 1) -> None:
        super().__init__(enableMenu=False, axisItems={"bottom": _Seconds("bottom")})
        self.setAccessibleName(name)
        self.setMouseEnabled(False, False)
        self.hideButtons()
        self.plotItem.layout.setContentsMargins(4, 8, 10, 2)
        for side in ("left", "bottom"):
            self.getAxis(side).enableAutoSIPrefix(False)
            self.getAxis(side).setStyle(maxTickLevel=0, tickLength=4)
        self.getAxis("bottom").setTickDensity(1.5)
        self.legend = self.addLegend(offset=(-4, 1), verSpacing=-6, colCount=legend_columns)
        self.legend.layout.setContentsMargins(4, 0, 4, 0)
        self.restyle()

    def restyle(self) -> None:
        inks = Inks.of(self.palette())
        self.setBackground(inks.paper)
        self.legend.setBrush(faded(inks.paper, 0.85))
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
