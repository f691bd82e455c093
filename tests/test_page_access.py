"""Who may use the routes of the planning page, and what a request cannot do."""

import http.client
import http.server
import json
import ssl
import threading

from page_api import ENDLESS, Api
from planner import serving
from support import (
    BINARY,
    CAMERAS,
    CREEKS,
    PRUT,
    RADARS,
    ROOT,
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
