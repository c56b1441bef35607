import json
from datetime import timedelta

import pytest

from solver import Params, solve
from solver.formats import Project, load, write
from solver.planning import rolled_on
from solver.project import NamedSchedule

from support.books import START, instance_of, workshop


@pytest.fixture
def project():
    book = workshop()
    result = solve(instance_of(book), Params(iterations=10))
    project = Project(result.schedule.instance, book=book).with_run(result)
    for name in ("Run 7", "For the audit"):
        project = project.with_schedule(NamedSchedule(name, result.schedule))
    return project.with_run(result)


def names_a_month_on(path):
    later = rolled_on(load(path).project, START + timedelta(days=30))
    return [named.name for named in later.schedules]


def test_a_schedule_that_the_planner_named_stays_whatever_its_name(project, tmp_path):
    write(project, path := tmp_path / "shop.jsp")
    assert names_a_month_on(path) == ["Run 7", "For the audit", "Run 8"]


def test_in_an_older_file_the_name_tells_who_gave_it(project, tmp_path):
    write(project, path := tmp_path / "shop.jsp")
    document = json.loads(path.read_text())
    for entry in document["schedules"]:
        del entry["stem"]
    path.write_text(json.dumps(document))
    assert names_a_month_on(path) == ["For the audit", "Run 8"]
