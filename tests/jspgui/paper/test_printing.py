"""What the planner is told once the preview closes."""

import pytest
from PySide6.QtPrintSupport import QPrinter, QPrintPreviewWidget

from jspgui.paper import printing


def print_after(planner, set_up, *answers):
    """Qt's own Print button does the same, after the system's dialog that a test cannot answer."""

    def press_print(dialog):
        set_up(dialog.printer())
        dialog.findChild(QPrintPreviewWidget).print_()
        dialog.accept()

    planner.will("Preview", press_print, *answers).press("Ctrl+P")


def test_closing_the_preview_says_that_nothing_was_printed(solved):
    def close(dialog):
        solved.wait(dialog.findChild(QPrintPreviewWidget).pageCount)
        dialog.reject()

    solved.will("Preview", close).press("Ctrl+P")
    assert solved.remark == "Nothing was printed."


def test_a_print_to_a_file_has_the_pages_that_were_chosen(solved, tmp_path):
    def set_up(printer):
        printer.setOutputFileName(str(tmp_path / "plan.pdf"))
        printer.setFromTo(2, 3)

    print_after(solved, set_up)
    assert solved.remark == f"Saved {tmp_path / 'plan.pdf'}."
    assert (tmp_path / "plan.pdf").read_bytes().count(b"/Type /Page\n") == 2


def test_a_print_to_a_file_that_cannot_be_written(solved, tmp_path):
    print_after(solved, lambda p: p.setOutputFileName(str(tmp_path / "gone" / "plan.pdf")), "OK")
    assert solved.messages[-1].startswith("The report was not printed.")
    assert "Create the folder" in solved.messages[-1]


def test_pages_that_the_report_does_not_have(solved):
    print_after(solved, lambda printer: printer.setFromTo(50, 60), "OK")
    assert "The report has only " in solved.messages[-1]


@pytest.mark.parametrize(
    ("method", "answer", "message"),
    [
        (None, None, printing.NOT_STARTED),
        ("logicalDpiX", 0, printing.NO_PAPER),
        ("newPage", False, printing.BROKEN_OFF),
        ("printerState", QPrinter.PrinterState.Aborted, printing.BROKEN_OFF),
    ],
    ids=["refuses", "is gone", "stops", "is cancelled"],
)
def test_a_printer_that_fails(solved, tmp_path, monkeypatch, method, answer, message):
    def set_up(printer):
        """Qt's PDF engine stands in for the driver, and cannot begin without its folder."""
        printer.setOutputFileName(str(tmp_path / ("spool" if method else "gone/spool")))
        printer.setOutputFormat(QPrinter.OutputFormat.PdfFormat)
        monkeypatch.setattr(printer, "outputFileName", lambda: "")
        if method:
            monkeypatch.setattr(printer, method, lambda: answer)

    print_after(solved, set_up, "OK")
    assert solved.messages[-1].endswith(message)
