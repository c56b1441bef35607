import errno
import json
import os
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

import solver
from solver import InputError, Params, solve
from solver.formats import (
    NamedSchedule,
    Project,
    ReadOptions,
    load,
    load_schedule,
    read_tables,
    tables_of,
    text_of,
    write,
)
from solver.formats.project_json import dump
from solver.formats.registry import parse
from solver.formats.writers import INSTANCE_FORMATS
from solver.model import Job, Machine, random_instance
from solver.paths import resource

from support.shops import classic_shops, real_shops, shop, step, tiny

SAVED = Path(__file__).parent / "saved"
AWKWARD = [
    "=SUM(A1)",
    "'=1",
    "+1",
    "007",
    "1.0",
    "Total",
    "Job",
    "<b>&",
    "<r>x</r>",
    'a"b,c;d',
    "Ünï 机器",
    "_x0041_",
    "-",
]
names = st.sampled_from(AWKWARD) | st.text(min_size=1, max_size=6).map(text_of).filter(bool)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("files")


@st.composite
def named_shops(draw):
    instance = draw(real_shops())
    labels = draw(st.lists(names, min_size=6, max_size=6, unique=True))
    machines = tuple(
        replace(each, name=name) for each, name in zip(instance.machines, labels, strict=False)
    )
    jobs = tuple(
        replace(each, name=name) for each, name in zip(instance.jobs, labels[3:], strict=False)
    )
    return replace(instance, machines=machines, jobs=jobs)


def quick(instance):
    return solve(instance, Params(iterations=5, seed=1, threads=1))


@given(named_shops(), st.sampled_from(["xlsx", "jsp", "jsp.gz"]))
def test_workbooks_and_projects_hold_everything(folder, instance, suffix):
    assert write(instance, folder / f"shop.{suffix}") == []
    assert solver.read(folder / f"shop.{suffix}") == instance


@given(named_shops())
def test_the_editors_tables_hold_everything(instance):
    assert read_tables(tables_of(instance)) == instance


@given(named_shops() | real_shops() | classic_shops(), st.sampled_from(["txt", "fjs", "csv"]))
def test_other_formats_read_back_equal_or_warn(folder, instance, suffix):
    warnings = write(instance, folder / f"shop.{suffix}")
    copy = solver.read(folder / f"shop.{suffix}")
    assert copy.total_time == instance.total_time
    assert (copy == instance) == (not warnings)


@given(st.integers(1, 5), st.integers(1, 5), st.integers(0, 99), st.sampled_from([3, 99]))
def test_taillards_format_reads_back_equal(folder, jobs, machines, seed, longest):
    instance = replace(random_instance(jobs, machines, seed, longest=longest), name="shop")
    assert write(instance, folder / "shop.tai") == []
    assert solver.read(folder / "shop.tai") == instance


def test_a_warning_names_what_is_lost(tmp_path):
    (warning,) = write(solver.read(resource("samples", "machine-shop.jsp")), tmp_path / "shop.fjs")
    assert all(
        aspect in warning for aspect in ("job names", "due dates", "setups", "shifts", "pins")
    )
    assert "alternative" not in warning


@given(named_shops(), st.sampled_from(["csv", "json", "xlsx", "jsp"]))
def test_schedules_read_back_equal(folder, instance, suffix):
    schedule = quick(instance).schedule
    solver.write(schedule, folder / f"plan.{suffix}")
    assert list(load_schedule(folder / f"plan.{suffix}", instance).placements()) == list(
        schedule.placements()
    )


def test_a_name_is_never_a_formula(tmp_path):
    schedule = quick(shop(Job("=SUM(A1)", (step(0, 1),)), machines=[Machine("a/b")])).schedule
    for suffix in ("csv", "xlsx"):
        solver.write(schedule, tmp_path / f"plan.{suffix}")
    with CalamineWorkbook.from_path(tmp_path / "plan.xlsx") as book:
        assert book.sheet_names == ["Schedule", "Summary", "Jobs", "a_b"]
        assert book.get_sheet_by_name("a_b").to_python()[1] == ["=SUM(A1)", 1, "a/b", 0, 1]
    assert "\n'=SUM(A1)," in (tmp_path / "plan.csv").read_text(encoding="utf-8")


@given(named_shops(), classic_shops())
def test_a_project_keeps_schedules_of_earlier_instances_and_a_draft(folder, instance, earlier):
    project = Project(instance, Params(seed=4), draft=tables_of(earlier)).with_run(quick(instance))
    project = project.with_schedule(NamedSchedule("old", quick(earlier).schedule, "late-jobs"))
    write(project, folder / "p.jsp")
    assert load(folder / "p.jsp").project == project


def test_a_project_saved_in_format_1_opens_whole():
    project = load(SAVED / "format-1.jsp").project
    assert len(project.instance.features) == 9
    assert [(n.name, n.schedule.makespan) for n in project.schedules] == [
        ("Run 1", 180),
        ("Run 2", 180),
    ]
    assert json.loads(dump(project)) == json.loads((SAVED / "format-1.jsp").read_bytes())


def test_a_newer_project_is_refused(reading):
    with pytest.raises(InputError, match="A newer Job Shop Planner saved it, in format 99"):
        reading('{"format": "job-shop-planner", "version": 99}')


def test_a_project_with_a_broken_schedule_is_refused(reading):
    document = json.loads(dump(Project(tiny()).with_run(quick(tiny()))))
    document["schedules"][0]["starts"][1] = 0
    with pytest.raises(InputError, match="in 'schedules': J1 step 2 starts at 0"):
        reading(json.dumps(document))


@pytest.mark.parametrize(
    ("call", "code", "cure"),
    [("fsync", errno.ENOSPC, "Free some space"), ("replace", errno.EACCES, "Close it in Excel")],
)
def test_a_failed_save_leaves_the_old_file_whole(tmp_path, monkeypatch, call, code, cure):
    def fail(*_):
        raise OSError(code, os.strerror(code))

    (path := tmp_path / "shop.xlsx").write_text("old")
    monkeypatch.setattr(os, call, fail)
    with pytest.raises(InputError, match=f"shop.xlsx: It was not saved.*{cure}"):
        solver.write(tiny(), path)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("shop.xlsx", "old")]


@cache
def samples():
    shops = solver.read(resource("samples", "template.jsp")), random_instance(3, 3)
    written = [
        writer(shops[name in ("standard", "taillard")]) for name, writer in INSTANCE_FORMATS.items()
    ]
    return [
        *written,
        (SAVED / "format-1.jsp").read_bytes(),
        b'{"jobs": 1, "data": [{"job": 0, "operation": 0, "machine": 0, "duration": 2}]}',
        b'{"duration_matrix": [[1, 2]], "machines_matrix": [[0, [1]]],'
        b'"due_dates_matrix": [[null, 4]]}',
        b'{"operations": [{"operation": 0, "machine": 0, "duration": 2}], "precedences": []}',
        b"Job;Route;Due\nA;Saw[1,5] -> Mill[2];4\nB;Mill(3);5\n",
        b"J1,,J2,\nMachine,Time,Machine,Time\n1,30,2,40\n2,20,1,10\n",
        b"Machines\nJob,O1,O2\nJ1,1,2\nJ2,2,1\n\nTimes\nJob,O1,O2\nJ1,5,6\nJ2,7,8\n",
        b"Job,Machine,Start,End\nA,Saw,13/1/27 8:00,13/1/27 9:30\n",
    ]


JUNK = [
    b"",
    b"\n",
    b",",
    b";",
    b'"',
    b"-1",
    b"0",
    b"1e99",
    b"9" * 40,
    b"\xff",
    b"\xc2\xb2",
    b"null",
    b"[",
    b" ",
    b"1:30",
    b"NaN",
]
splices = st.tuples(
    st.floats(0, 1),
    st.sampled_from([0, 1, 1, 2, 5, 20]),
    st.sampled_from(JUNK) | st.binary(max_size=3),
)


@pytest.mark.parametrize("sample", range(14))
@given(st.lists(splices, min_size=1, max_size=4))
def test_a_mutated_file_is_read_or_refused_with_our_own_error(sample, mutations):
    data = samples()[sample]
    for share, length, junk in mutations:
        at = int(share * len(data))
        data = data[:at] + junk + data[at + length :]
    with suppress(InputError):
        assert isinstance(parse(data, Path("x"), ReadOptions()).instance, solver.Instance)
