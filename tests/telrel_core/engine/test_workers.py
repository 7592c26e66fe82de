import json
import os
import signal
import threading
import time

import numpy as np
import pandas as pd
import pytest
from distributed import LocalCluster

import telrel_core
from telrel_core.engine import inputs


@pytest.fixture
def fleet(project):
    """Forty ports in Parquet partitions. One port is split across the first and last file."""
    random = np.random.default_rng(3)
    frame = pd.DataFrame(
        {"port": np.repeat(np.arange(40), 5), "minutes": random.integers(1, 9, 200)}
    )
    frame["start"] = pd.date_range("2025-01-01", periods=200, freq="h")
    frame.loc[17, "minutes"], frame.loc[199, "port"] = -1, 0
    (project.folder / "fleet").mkdir()
    for number in range(8):
        frame[number * 25 : (number + 1) * 25].to_parquet(
            project.folder / f"fleet/{number}.parquet"
        )
    return frame


def config(**step):
    return {
        "data": {"log": "fleet"},
        "steps": {"t": {"use": "total", "by": "port", **step}},
        "limits": {"block_rows": 20, "table_rows": 50},
    }


def results(run):
    record = run.to_dict()
    running = run.steps["t"].tables["running"].frame.to_dict("list")
    return (
        record["inputs"],
        record["steps"]["t"] | {"parameters": None, "origins": None},
        str(running),
    )


@pytest.fixture(scope="module")
def cluster():
    with LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    ) as cluster:
        yield cluster


def test_partitions_are_never_loaded_whole_and_give_what_one_table_gives(
    project, fleet, monkeypatch
):
    whole = project.run(config(), {"log": fleet}).steps["t"]
    monkeypatch.setattr(inputs, "read_dataset", None)
    run = project.run(config())
    streamed = run.steps["t"].tables["summary"].frame.sort_values("port", ignore_index=True)
    pd.testing.assert_frame_equal(streamed, whole.tables["summary"].frame)
    problems = run.inputs["log"].problems.frame
    assert problems[["file", "row"]].to_numpy().tolist() == [["fleet/0.parquet", 18]]
    assert run.steps["t"].left_out.frame["row"].tolist() == [18]


def test_folder_names_give_a_partitions_columns(project):
    frame = pd.DataFrame({"port": ["a b", "c", "c"], "minutes": [1, 2, 3]})
    frame.to_parquet(project.folder / "fleet", partition_cols=["port"])
    summary = project.run(config()).steps["t"].tables["summary"].frame
    assert summary[["port", "total"]].to_numpy().tolist() == [["a b", 1], ["c", 5]]


def test_a_long_table_is_written_as_parquet_and_verified(project, fleet):
    project.run(config()).write(project.folder / "out", ["json"])
    stored = json.loads((project.folder / "out/report.json").read_text())["steps"]["t"]
    folder = project.folder / "out" / stored["stored_tables"]["running"]["path"]
    assert len(pd.read_parquet(folder)) == stored["stored_tables"]["running"]["rows"] == 200
    assert project.telrel("verify", "out/report.json").exit_code == 0
    next(folder.iterdir()).unlink()
    assert project.telrel("verify", "out/report.json").exit_code == 1


@pytest.mark.parametrize("in_memory", [False, True])
def test_a_real_scheduler_gives_the_in_process_results(project, fleet, cluster, in_memory):
    (trace := project.folder / "trace").mkdir()
    data = {"log": fleet} if in_memory else None
    spread = project.run(
        config(trace=str(trace), pause=0.02), data, scheduler=cluster.scheduler_address
    )
    assert results(spread) == results(project.run(config(), data))
    assert str(os.getpid()) not in os.listdir(trace)


def test_the_results_are_the_same_when_a_worker_is_killed_mid_run(project, fleet, cluster):
    (trace := project.folder / "trace").mkdir()
    killed = []

    def kill_the_first_worker_at_work():
        deadline = time.monotonic() + 120
        while not killed and time.monotonic() < deadline:
            for path in list(trace.iterdir())[:1]:
                os.kill(int(path.name), signal.SIGKILL)
                killed.append(path.name)
            time.sleep(0.01)

    killer = threading.Thread(target=kill_the_first_worker_at_work)
    killer.start()
    spread = project.run(config(trace=str(trace), pause=0.1), scheduler=cluster.scheduler_address)
    killer.join()
    assert killed
    assert results(spread) == results(project.run(config()))


def test_workers_starts_a_local_cluster_and_a_refusal_comes_back_whole(project, fleet):
    settings = {
        "data": {"log": "log.csv"},
        "steps": {"p": {"use": "price", "by": "id", "most": 35}},
    }
    assert (
        project.refusal(settings, workers=1)
        == 'log.csv, row 5, "minutes": is too long. (in the step "p")'
    )


HEAVY = """\
import os, time
from dataclasses import replace
from pathlib import Path
from telrel_core import Method, Result, Table, hookimpl

HOME = os.getpid()

def compute(frame, parameters, context):
    Path(f"{{os.getpid() == HOME}}-{{context.cores}}.seen").touch()
    deadline = time.monotonic() + 120
    while {heavy} and not Path("False-1.seen").exists() and time.monotonic() < deadline:
        time.sleep(0.01)
    sums = frame.groupby("port", as_index=False)["minutes"].sum()
    return Result("Some.", {{"summary": Table(sums)}})

@hookimpl
def telrel_analyses():
    conclude = lambda joined, *_: replace(joined, headline="Summed.")
    about = dict(name="sums", title="Sums", description="Sums.", takes_groups=True)
    return [Method(**about, compute=compute, conclude=conclude, heavy={heavy})]
"""


@pytest.mark.parametrize("in_memory", [True, False])
@pytest.mark.parametrize(("heavy", "seen"), [(True, {"True-1", "False-1"}), (False, {"True-2"})])
def test_only_a_heavy_methods_blocks_go_to_helpers(
    project, fleet, monkeypatch, in_memory, heavy, seen
):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(2), raising=False)
    project.write("sums.py", HEAVY.format(heavy=heavy))
    data = {"log": fleet} if in_memory else None
    run = telrel_core.run(config(use="sums"), data=data, plugins=["sums.py"])
    sums = run.steps["t"].tables["summary"].frame.set_index("port")["minutes"]
    assert sums.to_dict() == fleet.groupby("port")["minutes"].sum().to_dict()
    assert {path.stem for path in project.folder.glob("*.seen")} == seen
