"""The planning page with large uploads, processes that die, a full disk, and what an earlier release stored."""

import json
import os
import shutil
import signal
import socket
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from page_api import ENDLESS, Api
from planner import Planner, serving
from support import (
    CAMERAS,
    CREEKS,
    PATIENCE,
    PRUT,
    RADARS,
    ROOT,
    eventually,
    run,
)


def first_line(address, request):
    with socket.create_connection(("127.0.0.1", urlsplit(address).port), PATIENCE) as connection:
        connection.sendall(
            f"POST /plan/api/uploads HTTP/1.1\r\nHost: localhost\r\nX-Linecover: 1\r\n{request}\r\n\r\n".encode()
        )
        return connection.makefile().readline()


@pytest.fixture
def small(tmp_path):
    (folder := tmp_path / "small").mkdir()
    run("mount", "-t", "tmpfs", "-o", "size=300m", "tmpfs", folder)
    yield folder
    run("umount", "--lazy", folder)


def test_an_upload_is_refused_before_it_is_sent(tmp_path, small):
    with serving(tmp_path, "--state-dir", small) as (address, _):
        assert " 413 " in first_line(address, f"Content-Length: {2**30 + 1}")
        assert " 411 " in first_line(address, "Transfer-Encoding: chunked")
        assert " 507 " in first_line(address, f"Content-Length: {100 * 2**20}")
        assert Api(address).json("POST", "api/uploads", b"x" * 2**20)


def children_of(process, task):
    ids = [
        own
        for thread in Path(f"/proc/{process.pid}/task").iterdir()
        for own in (thread / "children").read_text().split()
    ]
    return [int(own) for own in ids if f"page-task\0{task}\0" in Path(f"/proc/{own}/cmdline").read_text()]


def test_a_reading_that_hangs_or_dies_leaves_a_running_job_alone(tmp_path):
    line = [[26 + step * 1e-6, 48 + step % 7 * 1e-5] for step in range(1_500_000)]
    (large := tmp_path / "large.geojson").write_text(json.dumps({"type": "LineString", "coordinates": line}))
    with serving(tmp_path, "--threads=1") as (address, process), ThreadPoolExecutor() as pool:
        api = Api(address)
        api.when(api.start(CAMERAS, CREEKS, ENDLESS), "searching")
        reading = pool.submit(api.ask, "POST", "api/readings", api.order(RADARS, large))
        (reader,) = eventually("the reader", lambda: children_of(process, "read"))
        os.kill(reader, signal.SIGSTOP)
        try:
            nodes = api.json("GET", "/api/status")["jobs"][0]["nodes"]
            eventually("more nodes", lambda: api.json("GET", "/api/status")["jobs"][0]["nodes"] > nodes + 2)
            assert api.json("POST", "api/readings", api.order(RADARS, PRUT))["model_count"] == 6
        finally:
            os.kill(reader, signal.SIGKILL)
        assert reading.result()[0] == 422 and "broke off" in reading.result()[1]
        assert "linecover_expired_leases_total 0" in api.ask("GET", "/metrics")[1]
        (planning,) = children_of(process, "plan")
        process.kill()
        status = Path(f"/proc/{planning}/status")
        eventually("the child to end", lambda: "State:\tS" not in run("cat", status, code=None).replace("\tR", "\tS"))


def test_a_plan_outlives_its_process_once_and_leaves_no_job_behind(tmp_path):
    with serving(tmp_path, "--threads=1") as (address, process):
        api = Api(address)
        plan = api.start(CAMERAS, CREEKS, ENDLESS)
        eventually("a first plan", lambda: api.json("GET", plan)["map"])
        os.kill(*children_of(process, "plan"), signal.SIGKILL)
        api.ask("POST", f"{plan}/stop")
        state = api.when(plan, "done", "failed")
        assert state["status"] == "interrupted" and state["cost"] > 0

        plan = api.start(CAMERAS, CREEKS, ENDLESS)
        eventually("a first plan", lambda: api.json("GET", plan)["map"])

        def has_failed():
            for child in children_of(process, "plan"):
                os.kill(child, signal.SIGKILL)
            return api.json("GET", plan)["phase"] == "failed"

        eventually("the plan to fail", has_failed)
        assert [job["status"] for job in api.json("GET", "/api/status")["jobs"]] == ["cancelled", "interrupted"]


def test_a_plan_that_never_gets_to_its_search_again_is_given_up(tmp_path):
    state = ["--threads=1", "--state-dir", tmp_path / "state"]
    with serving(tmp_path, *state) as (address, _):
        plan = Api(address).start(CAMERAS, CREEKS, ENDLESS)
        eventually("a first plan", lambda: Api(address).json("GET", plan)["map"])
    # Reading a pipe never ends.
    (stock,) = tmp_path.glob("state/page/plans/*/inputs/cameras.csv")
    stock.unlink()
    os.mkfifo(stock)
    for phase, status in [("reading", ("queued", "running"))] * 3 + [("failed", ("cancelled",))]:
        with serving(tmp_path, *state) as (address, _):
            assert Api(address).json("GET", plan)["phase"] == phase
            assert Api(address).json("GET", "/api/status")["jobs"][0]["status"] in status


def test_a_result_waits_for_room_on_a_full_disk(tmp_path, small):
    with serving(tmp_path, "--threads=1", "--state-dir", small) as (address, _):
        api = Api(address)
        plan = api.start(CAMERAS, CREEKS, ENDLESS)
        eventually("a first plan", lambda: api.json("GET", plan)["map"])

        def is_blocked():
            run("sh", "-c", f"cat /dev/zero >> {small}/filler", code=1)
            api.ask("POST", f"{plan}/stop")
            return api.json("GET", plan)["phase"] == "blocked"

        eventually("the plan to wait", is_blocked)
        (small / "filler").unlink()
        assert len(api.when(plan, "done")["downloads"]) == 8


@pytest.mark.parametrize("version", [1])
def test_a_stored_plan_opens_whole(tmp_path, browser, version):
    shutil.unpack_archive(ROOT / f"cli/tests/stored/page-v{version}.zip", tmp_path / "state")
    with serving(tmp_path, "--state-dir", tmp_path / "state") as (address, _):
        planner = Planner(browser, address)
        planner.page.locator("table.plans .link").first.click()
        cost = planner.figure("cost")
        planner.verify(tmp_path)
        planner.plan()
        assert planner.figure("cost") == pytest.approx(cost, rel=0.011) and not planner.faults
