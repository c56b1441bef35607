from dataclasses import replace

from solver.book import LinkRow, Order, Person, ToolRow, with_like_order, with_marks
from solver.model import to_units
from solver.planning import accepted, quote, try_remedies
from solver.project import Project

from support import week
from support.books import instance_of
from support.coupled import frames
from support.week import QUICK, TUESDAY_ORDERS, export, solved


def project_of(book):
    return solved(Project(instance_of(book), QUICK, book=book))


def due_frames(due):
    return replace(frames(), orders=tuple(o._replace(due=due) for o in frames().orders))


def test_an_update_keeps_the_people_tools_and_links_that_the_planner_entered(monday, take):
    needs = {"operator": "Turning", "tool": "Chuck", "wait": 30, "attended": "setup"}
    book = replace(
        with_marks(monday.data, {("WO-5", "20"): needs}),
        operators=(Person("Turner", "Turning"),),
        tools=(ToolRow("Chuck", 2),),
        links=(LinkRow("WO-1", "WO-5"), LinkRow("WO-4", "WO-5")),
    )
    after = take(monday.with_book(book), export(TUESDAY_ORDERS, week.TUESDAY_PROGRESS)).project.data
    (row,) = (row for row in after.operations if row[:2] == ("WO-5", "20"))
    assert {field: getattr(row, field) for field in needs} == needs
    assert (after.operators, after.tools, after.links) == (
        book.operators,
        book.tools,
        book.links,
    )


def test_an_export_with_parents_rules_the_links(path, take):
    text = "Job,Machine,Duration (min),Due,Parent\nA,Saw,1,,{}\nB,Saw,1,9,\nC,Saw,1,9,\n"
    project = week.monday(path, text.format("B"))
    assert take(project, text.format("C")).project.data.links == (LinkRow("A", "C"),)


def test_a_quote_for_an_assembly_makes_its_parts_too():
    project = project_of(due_frames(99))
    answer = quote(project, "Frame", 1, seconds=3_600)
    assert to_units(answer.earliest.finish) == 4 + 1 + 4 + 2 + 9
    assert len(accepted(project, answer, answer.earliest).instance.jobs) == 6


def test_one_more_welder_is_tried_and_helps():
    book = replace(due_frames(16), links=())
    book = with_like_order(book, "Frame 1", Order("Frame 3", due=99))
    saved = {trial.title: trial.saved for trial in try_remedies(project_of(book))}
    assert saved["One more person like Welder"] == 1
