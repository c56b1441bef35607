import csv
import threading
from dataclasses import replace

import pytest

from solver import Params, experiment
from solver.cli import main

SETTINGS = [Params(method="paper", iterations=30, alpha=alpha, threads=1) for alpha in (0.2, 0.8)]


@pytest.fixture
def design():
    return experiment.Design.of(["ft06", "ft10"], SETTINGS, seeds=3)


def test_an_interrupted_experiment_resumes(design, tmp_path):
    first = experiment.run(replace(design, seeds=(1,)), tmp_path)
    with (tmp_path / "runs.jsonl").open("a") as journal:
        journal.write('\n{"key": "cut sh')
    counts = []
    records = experiment.run(design, tmp_path, lambda done, total: counts.append((done, total)))
    assert (counts[0], counts[-1]) == ((4, 12), (12, 12))
    assert all(record in records for record in first)
    assert experiment.run(design, tmp_path) == records


def test_a_run_that_is_stopped_is_not_recorded(design, tmp_path):
    stop, endless = (
        threading.Event(),
        replace(design, settings=(Params(method="paper", time_limit=3600, threads=1),)),
    )
    assert experiment.run(endless, tmp_path, lambda *_: stop.set(), stop) == []


def test_the_table_has_the_papers_figures(design):
    records = [
        experiment.Record("", "ft10", "s", 1, value, 0, 2.0, 1, [[0.5, 1200], [time, value]])
        for value, time in ((973, 1.5), (993, 1.0))
    ]
    results = experiment.Results(design, records)
    assert results.quality()[1] == ["s", "ft10", 10, 10, 2, 930, 973, 983, 1.03, 4.62, 5.7]
    assert results.times()[1][-2:] == [4, 2]
    assert results.times_to_target("s", "ft10") == [(1.0, 0.25), (1.5, 0.75)]


def test_the_command_writes_every_file(tmp_path, capsys):
    assert (
        main(["experiment", "--paper", "--iterations", "2", "--seeds", "2", "-o", str(tmp_path)])
        == 0
    )
    with (tmp_path / "table1.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert [row["Instance"] for row in rows] == [*experiment.PAPER_INSTANCES, "Mean"]
    assert capsys.readouterr().out == (tmp_path / "table1.md").read_text(encoding="utf-8")
    assert {path.stem for path in tmp_path.iterdir()} == {
        "runs",
        "table1",
        "table2",
        "convergence",
        "time-to-target",
    }


def test_a_dask_cluster_gives_the_same_results(design, tmp_path):
    from distributed import LocalCluster

    options = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, processes=False, **options) as cluster:
        remote = experiment.run(design, tmp_path / "remote", scheduler=cluster.scheduler_address)
    local = experiment.run(design, tmp_path / "local")
    assert [record.value for record in remote] == [record.value for record in local]
    assert len(remote) == 12
