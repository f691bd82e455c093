"""Who may use the routes of the planning page, and what a request cannot do."""

import contextlib
import http.client
import http.server
import json
import os
import shutil
import signal
import socket
import ssl
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from planner import Planner, serving
from support import (
    BINARY,
    CAMERAS,
    CREEKS,
    PATIENCE,
    PRUT,
    RADARS,
    ROOT,
    TOKEN,
    background,
    coordinator,
    eventually,
    run,
)

PLAN = "api/plans/0123456789abcdef"
READS = ["", "main.js", "api/about", "api/plans", PLAN, f"{PLAN}/files/plan.json"]
CHANGES = [
    *(("POST", f"api/{name}") for name in ["uploads", "example", "readings", "plans"]),
    ("POST", f"{PLAN}/stop"),
    ("DELETE", PLAN),
]
ENDLESS = [["spacing", "0.25"], ["gap", "0.000001"]]


class Api:
    def __init__(self, address, context=None):
        self.host, self.context = urlsplit(address).netloc, context
        self.headers = {"X-Linecover": "test", "Authorization": f"Bearer {TOKEN}", "Content-Type": "application/json"}

    def ask(self, method, path, body=None, headers=None):
        """A header of None is left out."""
        kind, more = (
            (http.client.HTTPSConnection, {"context": self.context})
            if self.context
            else (http.client.HTTPConnection, {})
        )
        headers = {name: value for name, value in {**self.headers, **(headers or {})}.items() if value}
        with contextlib.closing(kind(self.host, timeout=PATIENCE, **more)) as connection:
            connection.request(
                method,
                path if path.startswith("/") else f"/plan/{path}",
                json.dumps(body) if isinstance(body, dict) else body,
                headers,
            )
            answer = connection.getresponse()
            return answer.status, answer.read().decode(errors="replace")

    def json(self, *request):
        status, text = self.ask(*request)
        assert status == 200, text
        return json.loads(text)

    def order(self, stock, lines, flags=()):
        def file(path, role):
            return {"name": path.name, "role": role, **self.json("POST", "api/uploads", path.read_bytes())}

        return {"files": [file(stock, "stock"), file(lines, "route")], "flags": flags}

    def start(self, *inputs):
        return "api/plans/" + self.json("POST", "api/plans", self.order(*inputs))["id"]

    def when(self, plan, *phases):
        return eventually(phases, lambda: (state := self.json("GET", plan))["phase"] in phases and state)


def test_every_route_needs_the_token_and_every_change_our_header(tmp_path):
    with coordinator(tmp_path) as (_, address):
        api = Api(address)
        for method, path in [("GET", path) for path in READS] + CHANGES:
            assert [api.ask(method, path, None, {"Authorization": own})[0] for own in (None, "Bearer wrong")] == [
                401,
                401,
            ]
            for site in ["cross-site", "same-site"] if path.startswith("api") else []:
                assert api.ask(method, path, None, {"Sec-Fetch-Site": site})[0] == 403
        assert {api.ask(*change, None, {"X-Linecover": None})[0] for change in CHANGES} == {403}


def test_without_a_token_a_name_that_another_site_could_own_is_refused(tmp_path):
    with serving(tmp_path) as (address, _):
        statuses = [
            Api(address).ask("GET", "api/plans", None, {"Host": host})[0] for host in ["localhost:1", "rebound.example"]
        ]
        assert statuses == [200, 403]


def test_another_site_can_neither_submit_nor_read_nor_stop(tmp_path, browser):
    attack = """async ([base, plan]) => {
        const reads = [[plan, "GET"], [`${plan}/files/order.json`, "GET"]];
        const calls = [["api/example", "POST"], [`${plan}/stop`, "POST"], [plan, "DELETE"], ...reads];
        const ways = [{ mode: "no-cors" }, {}, { headers: { "X-Linecover": "page" } }];
        const tries = calls.flatMap(([path, method]) => ways.map((way) =>
            fetch(base + path, { method, credentials: "include", ...way }).then((answer) => answer.text(), () => "")));
        document.body.innerHTML = `<iframe name=f></iframe><form method=post target=f action="${base}${plan}/stop">`;
        const loaded = new Promise((resolve) => (document.querySelector("iframe").onload = resolve));
        document.forms[0].submit();
        await loaded;
        return (await Promise.all(tries)).join("");
    }"""
    with (
        serving(tmp_path, "--state-dir", tmp_path / "state") as (address, _),
        http.server.ThreadingHTTPServer(("127.0.0.1", 0), http.server.BaseHTTPRequestHandler) as other,
    ):
        threading.Thread(target=other.serve_forever, daemon=True).start()
        api = Api(address)
        plan = api.start(CAMERAS, CREEKS, ENDLESS)
        page = browser.new_page()
        page.goto(f"http://127.0.0.1:{other.server_port}/")
        assert page.evaluate(attack, [address, plan]) == ""
        other.shutdown()
        seconds = api.when(plan, "searching")["seconds"]
        eventually("the plan to go on", lambda: api.when(plan, "searching")["seconds"] > seconds + 1)
        assert len(list((tmp_path / "state/page/uploads").iterdir())) == 2


def test_a_cluster_with_client_certificates_plans_too(tmp_path):
    run(ROOT / "deploy/make-certificates", tmp_path, "127.0.0.1")
    server = [
        f"--tls-{flag}={tmp_path / name}"
        for flag, name in [("cert", "tls.crt"), ("key", "tls.key"), ("client-ca", "ca.crt")]
    ]
    client = [
        f"--tls-{flag}={tmp_path / name}"
        for flag, name in [("cert", "client.crt"), ("key", "client.key"), ("ca", "ca.crt")]
    ]
    with coordinator(tmp_path, *server) as (env, address), background(BINARY, "worker", *client, env=env):
        assert Api(address).ask("GET", "api/plans")[0] == 403
        context = ssl.create_default_context(cafile=tmp_path / "ca.crt")
        context.load_cert_chain(tmp_path / "client.crt", tmp_path / "client.key")
        api = Api(address, context)
        assert api.when(api.start(RADARS, PRUT), "done", "failed")["status"] == "optimal"


def test_an_order_reaches_no_file_but_its_own(tmp_path):
    with serving(tmp_path, "--state-dir", tmp_path / "state") as (address, _):
        api = Api(address)
        order = api.order(RADARS, PRUT)
        for flag in ["route", "output", "token-file", "coordinator", "unit=km --sites"]:
            assert api.ask("POST", "api/plans", {**order, "flags": [[flag, str(PRUT)]]})[0] == 400
        assert api.ask("POST", "api/plans", {"files": [{"name": "a", "upload": "../../jobs.sqlite"}]})[0] == 400
        names = ["../../../../escaped", str(tmp_path / "escaped"), "..", "-", "", "NUL.csv", "flat", "ü" * 400]
        reading = api.json(
            "POST", "api/readings", {"files": [{"name": name, "text": "x"} for name in names[:4] + names[5:]]}
        )
        assert len(reading["files"]) == 7 and not list(tmp_path.rglob("escaped"))
        plan = api.start(RADARS, PRUT)
        state = api.when(plan, "done")
        for name in ["state.json", "..%2F..%2F..%2Fjobs.sqlite", "inputs%2Fradars.csv"]:
            assert api.ask("GET", f"{plan}/files/{name}")[0] == 404
        assert str(tmp_path) not in json.dumps(state) + api.ask("GET", f"{plan}/files/plan.json")[1]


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
