"""Batches on threads, processes, standard executors and Dask: results, errors, cancelling and resuming."""

import multiprocessing
import os
import subprocess
import sys
import threading
import time
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import psutil
import pytest

import siteviz as sv
from siteviz.batch import Journal, Outcome, available_cores, jobs, run_batch
from siteviz.errors import warn
from tests import processes

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
SAND = sv.Profile([sv.Layer(8, 300, 1800, soil="sand")], sv.Bedrock(800, 2200))  # too stiff to doubt
PULSE = sv.Motion(np.sin(np.linspace(0, 6 * np.pi, 200)), 0.01)
LEVELS = {("pga", pga): pga for pga in (0.5, 0.01, 0.2, 0.1)}


def surface_pga(pga):
    if pga > 0.4:
        warn("Strong.")
    return sv.nonlinear(SAND, PULSE.scaled_to(pga)).surface.pga


def meet(folder, number):
    """Wait until two jobs are running at once, and say in which process."""
    print("Chatter must not disturb the reply.")
    (folder / str(number)).touch()
    wait_until(lambda: len(list(folder.iterdir())) >= 2)
    return os.getpid()


def logged_square(folder, number):
    """Leave a mark of each call. Jobs from 6 on wait for a file named "go"."""
    with (folder / f"calls-{number}").open("a") as log:
        log.write("x")
    wait_until(lambda: number < 6 or (folder / "go").exists())
    return number**2


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def numbered(count):
    return {number: number for number in range(count)}


def assert_same_as_a_loop(outcomes):
    with pytest.warns(sv.SitevizWarning, match="Strong"):
        expected = [surface_pga(pga) for pga in LEVELS.values()]
    assert list(outcomes) == list(LEVELS)
    assert [outcome.value for outcome in outcomes.values()] == expected
    assert [outcome.warnings for outcome in outcomes.values()] == [("Strong.",), (), (), ()]


@pytest.mark.parametrize("options", [{"workers": 1}, {"workers": 3}, {"workers": 2, "processes": True}])
def test_results_come_in_order_with_their_own_warnings(options):
    seen = []
    assert_same_as_a_loop(run_batch(surface_pga, LEVELS, progress=seen.append, **options))
    assert seen == sorted(seen)
    assert (seen[0], seen[-1]) == (0, 1)


@pytest.mark.parametrize(
    "make",
    [ThreadPoolExecutor, partial(ProcessPoolExecutor, mp_context=multiprocessing.get_context("spawn"))],
)
def test_a_standard_executor_is_used_and_left_open(make):
    with make(1) as executor:
        assert_same_as_a_loop(run_batch(surface_pga, LEVELS, executor=executor))
        assert executor.submit(abs, -2).result() == 2


def test_dask_on_a_loopback_cluster(tmp_path):
    from distributed import Client, LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": tmp_path / "dask"}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster, Client(cluster) as client:
        assert cluster.scheduler_address.startswith("tcp://127.0.0.1:")
        executor = client.get_executor(pure=False)
        with Journal(tmp_path / "run") as journal:
            assert_same_as_a_loop(run_batch(surface_pga, LEVELS, executor=executor, journal=journal))
            assert len(journal) == len(LEVELS)
        twins = run_batch(abs, {"a": -1, "b": -1}, executor=client.get_executor())  # Dask merges these
        assert twins == {"a": Outcome(1), "b": Outcome(1)}
        # Dask would take this tuple for a task of its own, and call it.
        assert run_batch(len, {"a": (abs, -1)}, executor=executor)["a"].value == 2
        assert run_batch(lambda _: os.getpid(), {0: 0}, executor=executor)[0].value != os.getpid()
        with pytest.raises(sv.InputError, match="greater than zero"):
            run_batch(surface_pga, {"bad": -1}, executor=executor)


def test_every_core_is_used_by_default(monkeypatch):
    monkeypatch.setattr(jobs, "available_cores", lambda: 5)
    together = threading.Barrier(5, timeout=60)
    outcomes = run_batch(lambda _: together.wait(), numbered(5))
    assert {outcome.value for outcome in outcomes.values()} == set(range(5))


@pytest.mark.parametrize(("quota", "cores"), [("150000 100000", 2), ("max 100000", 64), (None, 64)])
def test_a_containers_quota_limits_the_cores(tmp_path, monkeypatch, quota, cores):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(jobs, "CPU_QUOTA", tmp_path / "cpu.max")
    if quota:
        jobs.CPU_QUOTA.write_text(quota)
    assert available_cores() == cores


def test_processes_run_side_by_side_and_end_with_the_batch(tmp_path):
    outcomes = run_batch(partial(meet, tmp_path), numbered(2), workers=2, processes=True)
    workers = {outcome.value for outcome in outcomes.values()}
    assert len(workers - {os.getpid()}) == 2
    assert not any(map(psutil.pid_exists, workers))


def test_a_function_that_cannot_travel_runs_on_threads():
    assert run_batch(lambda _: os.getpid(), {0: 0}, workers=2, processes=True)[0].value == os.getpid()


@pytest.mark.parametrize("processes", [False, True])
def test_an_error_names_its_job(processes):
    with pytest.raises(sv.InputError, match="greater than zero") as caught:
        run_batch(surface_pga, {"bad": -1}, workers=2, processes=processes)
    assert "In job 'bad'." in caught.value.__notes__


def test_a_worker_that_dies_is_reported():
    with pytest.raises(BrokenExecutor, match="ended in mid-job"):
        run_batch(os._exit, {0: 1}, workers=2, processes=True)


def test_cancelling_does_not_wait_for_running_jobs_or_start_more():
    release, started = threading.Event(), []

    def job(number):
        started.append(number)
        release.wait(60)

    def cancel(fraction):
        if started:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_batch(job, numbered(50), workers=1, progress=cancel)
    running = [thread for thread in threading.enumerate() if thread.name.startswith("siteviz-batch")]
    assert running
    release.set()
    for thread in running:
        thread.join()
    assert started == [0]


def test_a_killed_batch_resumes_with_nothing_lost_or_repeated(tmp_path):
    script = tmp_path / "unguarded.py"
    script.write_text(
        "import sys, functools, pathlib\n"
        "from tests.batch.test_batch import Journal, logged_square, numbered, run_batch\n"
        "folder = pathlib.Path(sys.argv[1])\n"
        "with Journal(folder) as journal:\n"
        "    run_batch(functools.partial(logged_square, folder), numbered(12), workers=2, journal=journal)\n"
    )
    path = tmp_path / "journal.jsonl"
    with subprocess.Popen(
        [sys.executable, script, tmp_path], env=os.environ | {"PYTHONPATH": str(ROOT)}
    ) as first:
        try:
            wait_until(lambda: (tmp_path / "calls-7").exists() and path.read_text().count("\n") == 7)
            workers = processes.workers(first.pid)
            with pytest.raises(sv.InputError, match="Another run is using"), Journal(tmp_path):
                pass
        finally:
            first.kill()
    assert len(workers) == 2

    def is_alive(worker):
        try:
            return worker.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    wait_until(lambda: not any(map(is_alive, workers)))
    (tmp_path / "go").touch()
    seen = []
    with Journal(tmp_path) as journal:
        work = partial(logged_square, tmp_path)
        outcomes = run_batch(work, numbered(12), workers=1, journal=journal, progress=seen.append)
    assert outcomes == {number: Outcome(number**2) for number in range(12)}
    assert seen[0] == 0.5
    assert path.read_text().count("\n") == 13
    # Only the two jobs that the kill cut short were begun twice.
    assert [len((tmp_path / f"calls-{number}").read_text()) for number in range(12)] == [1] * 6 + [2, 2] + [
        1
    ] * 4


def test_jobs_that_finish_beside_a_failure_are_kept(tmp_path):
    class AtOnce(ThreadPoolExecutor):
        def submit(self, *arguments):
            future = super().submit(*arguments)
            future.exception()
            return future

    with Journal(tmp_path) as journal, AtOnce() as executor:
        with pytest.raises(ZeroDivisionError):
            run_batch(lambda number: 1 / number, numbered(3), executor=executor, journal=journal)
        assert (len(journal), journal[2].value) == (2, 0.5)


def test_no_jobs_is_no_error():
    assert run_batch(abs, {}) == {}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"function": "abs"}, "function must be callable"),
        ({"jobs": [1, 2]}, "jobs must be a Mapping"),
        ({"workers": 0}, "workers must be between 1"),
        ({"workers": 1.5}, "whole number"),
        ({"executor": "dask"}, "executor must be"),
        ({"journal": "folder"}, "journal must be a Journal"),
        ({"journal": Journal("unopened")}, "journal is not open"),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises(sv.InputError, match=message):
        run_batch(**{"function": abs, "jobs": {0: 0}} | change)
