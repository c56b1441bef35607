"""Going through all that shows a plan."""

from jspgui.gantt.layout.rows import View
from jspgui.paper.printing import export_report

from support.planner import pick


def assert_every_view_and_the_report_show(planner, tmp_path):
    for view in View:
        pick(planner.space.chart_page.controls.rows, view.replace("job", "order"))
        planner.select(int(planner.chart.board.operations.op[0]))
        work = planner.chart.board.work
        assert not planner.chart.grab().isNull() and (work.end >= work.start).all()
    export_report(planner.chart.board, tmp_path / "report.pdf")
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")
