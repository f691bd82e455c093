"""The status page in headless Chromium, and the metrics in Prometheus's own parser."""

import json
import os
import re
import ssl
import urllib.request

import pytest
from maps import PHONE, Map, number, serve_tiles, tile_server, watched_page
from plans import SHOWN_NAMES, awkward, one_size
from playwright.sync_api import expect
from prometheus_client.openmetrics.parser import text_string_to_metric_families
from support import BINARY, CAMERAS, CREEKS, PATIENCE, ROOT, TOKEN, background, coordinator, eventually, long_job, run

MARKUP = "<img src=x onerror=document.title='hacked'>"


def open_page(browser, address, **options):
    page, faults, requests = watched_page(browser, http_credentials={"username": "", "password": TOKEN}, **options)
    page.goto(address)
    return page, faults, requests


def test_the_page_follows_a_job_and_loads_nothing_from_outside(tmp_path, browser):
    stock, _ = long_job(tmp_path, 2000)
    with coordinator(tmp_path, "--state-dir", tmp_path / "state", workers=["node-1", "node-2"]) as (env, address):
        assert browser.new_context().request.get(address).status == 401
        page, faults, requests = open_page(browser, address)
        expect(page.locator("#no-jobs")).to_be_visible()
        run(BINARY, "solve", ROOT / "examples/radars.csv", "--length", 120, env=env)
        job = run(BINARY, "solve", stock, "--bound", "subgradient", "--detach", env=env)

        expect(page.locator("#jobs tbody tr").first).to_contain_text("running")
        expect(page.locator("#workers tbody tr")).to_have_count(2)
        expect(page.locator("#workers tbody tr").first).to_contain_text("s ago")
        bound = page.locator("#chart .bound-label")
        for _ in range(6):
            expect(bound).not_to_have_text(bound.text_content())
        expect(page.locator("#cover")).to_have_js_property("naturalWidth", 1000)
        if screenshot := os.environ.get("LINECOVER_SCREENSHOT"):
            page.screenshot(path=screenshot, full_page=True)

        page.locator("#jobs tbody tr", has_text="radars.csv").locator("a").click()
        expect(page.locator("#chart .cost-label")).to_contain_text("658940")
        run(BINARY, "cancel", job, env=env)
        expect(page.locator("#jobs")).to_contain_text("cancelled")
        assert not faults
        assert all(url.startswith(address) for url in requests)
    expect(page.locator("#alert")).to_contain_text("does not answer")


def test_names_stay_text(tmp_path, browser):
    stock = tmp_path / f"{MARKUP}.csv"
    stock.write_text(f"name,f,b\n{MARKUP}</text><script>document.title='hacked'</script>,1,1\n")
    with coordinator(tmp_path, workers=[MARKUP]) as (env, address):
        run(BINARY, "solve", stock, env=env)
        page, faults, _ = open_page(browser, address)
        for place in ("#jobs", "#workers", "#selected"):
            expect(page.locator(place)).to_contain_text(MARKUP)
        assert (page.title(), page.locator("img").count(), faults) == ("linecover", 1, [])
        page.locator("#full-size").click()
        expect(page.locator("svg")).to_contain_text(MARKUP)
        assert page.locator("script").count() == 0


def test_the_map_follows_a_ground_job_and_keeps_the_view(tmp_path, browser):
    with coordinator(tmp_path) as (env, address):
        job = run(BINARY, "plan", CAMERAS, "--route", CREEKS, "--gap=1e-6", "--detach", env=env)
        for route in ("map.js", *(f"api/jobs/{job}/{part}" for part in ("map/ground", "map/plan", "plan.html"))):
            assert browser.new_context().request.get(f"{address}/{route}").status == 401
        page, faults, requests = open_page(browser, address, viewport={"width": 1280, "height": 900})
        tiles, view = serve_tiles(page), Map(page)
        view.drag(view.spot(0.5, 0.5), 60, -40)
        page.mouse.wheel(0, -120)
        view.root.get_by_label("lines").uncheck()
        corners = [view.spot(0.1, 0.2), view.spot(0.8, 0.8)]
        seen = [view.position(*corner) for corner in corners]

        def cost():
            return json.loads(run(BINARY, "status", job, "--json", env=env))["cost"] or 1e300

        first = cost()
        with background(BINARY, "worker", "--threads=1", env=env):
            eventually("a better plan", lambda: cost() < first)
            expect(view.root.locator(".status")).to_contain_text("running")
            plan = json.loads(run(BINARY, "cancel", job, "--json", env=env))
        expect(view.root.locator(".status")).to_contain_text("cancelled")
        expect(view.root.locator("h2")).to_contain_text(f"{len(plan['discs'])} sensors for")
        assert number(view.facts(".figures")["cost"]) == round(plan["cost"])
        assert [view.position(*corner) for corner in corners] == seen
        expect(view.root.get_by_label("lines")).not_to_be_checked()
        view.button("Show all").click()
        view.click(plan["discs"][0])
        expect(view.card).to_contain_text(f"{plan['discs'][0]['latitude']:.6f}")

        def fetched(part):
            return sum(url.endswith(part) for url in requests)

        refreshes, plans = fetched("api/status"), fetched("map/plan")
        while fetched("api/status") < refreshes + 2:
            page.wait_for_event("requestfinished")
        assert (fetched("map/ground"), fetched("map/plan")) == (1, plans)
        assert all(url.startswith(address) for url in requests)

        with page.expect_response("https://tile.openstreetmap.org/**"):
            view.button("Background map").click()
        expect(view.root.locator(".credit")).to_have_text("© OpenStreetMap contributors")
        assert tiles[0].headers["referer"] == f"{address}/" and "authorization" not in tiles[0].headers
        with page.expect_download() as download:
            page.get_by_text("save as a file").click()
        download.value.save_as(tmp_path / download.value.suggested_filename)
        assert not faults
    page.goto((tmp_path / f"plan-{job}.html").as_uri())
    assert number(Map(page).facts(".figures")["cost"]) == round(plan["cost"])


def test_a_job_with_a_budget_is_shown_by_its_share(tmp_path, browser):
    with coordinator(tmp_path, workers=["one"]) as (env, address):
        inputs = [*one_size(tmp_path, [[10, 50], [10.2, 50]], 4), "--budget=2"]
        plan = json.loads(run(BINARY, "plan", *inputs, "--json", env=env))
        (listed,) = json.loads(run(BINARY, "jobs", "--json", env=env))
        assert re.search(r"(?s)covered +upper bound.* 2 +- +55\.\d+% +5[56]\.\d+%", run(BINARY, "jobs", env=env))
        page, faults, _ = open_page(browser, address)
        served = page.request.get(f"{address}/api/jobs/{plan['job']}").json()
        keys = ("covered_share", "upper_bound", "lower_bound")
        for job in (listed, served, served["history"][-1]):
            assert [job[key] for key in keys] == pytest.approx([plan[key] for key in keys], abs=1e-5)
        expect(page.locator("#jobs tbody td.budget").first).to_be_visible()
        expect(page.locator("#chart .cost-label")).to_contain_text("best share 55.")
        expect(page.locator("#chart .bound-label")).to_contain_text("upper bound 5")
        assert list(Map(page).facts(".figures")) == ["cost", "budget", "upper bound", "gap"] and not faults


def test_on_a_phone_the_map_changes_with_the_job_and_names_stay_text(tmp_path, browser):
    with coordinator(tmp_path, workers=["one"]) as (env, address):
        jobs = [
            json.loads(run(BINARY, *command, "--json", env=env, code=None))["job"]
            for command in (["solve", ROOT / "examples/radars.csv"], ["plan", *awkward(tmp_path, east=30.8)])
        ]
        run(BINARY, "plan", *awkward(tmp_path), env=env)
        page, faults, _ = open_page(browser, address, **PHONE)
        view = Map(page)
        assert view.root.locator(".models label").all_text_contents() == SHOWN_NAMES
        assert page.evaluate("document.documentElement.scrollWidth") == 375
        page.get_by_role("link", name=jobs[1]).tap()
        expect(view.root.locator(".layers")).to_contain_text("uncovered stretches")
        page.get_by_role("link", name=jobs[0]).tap()
        expect(view.root).to_be_hidden()
        expect(page.locator("#cover")).to_have_js_property("naturalWidth", 1000)
        assert (page.title(), page.locator("img").count(), faults) == ("linecover", 1, [])


def test_the_page_and_its_file_take_the_background_from_the_coordinators_tile_server(tmp_path, browser):
    with (
        tile_server(deepest=20) as (origin, asked),
        coordinator(tmp_path, "--tiles", origin + "/{z}/{x}/{y}.png", workers=["one"]) as (env, address),
    ):
        job = json.loads(run(BINARY, "plan", *awkward(tmp_path), "--json", env=env))["job"]
        assert "%" in run(BINARY, "jobs", env=env)
        page, faults, _ = open_page(browser, address)
        view = Map(page)
        expect(page.locator("#jobs tbody td").nth(7)).to_contain_text("%")
        view.button("Background map").click()
        view.settle()
        assert asked and not faults
        saved = page.request.get(f"{address}/api/jobs/{job}/plan.html")
        assert f"data: {origin};" in saved.headers["content-security-policy"] and f"data: {origin};" in saved.text()


def test_metrics_parse_and_need_the_client_certificate(tmp_path):
    run(ROOT / "deploy/make-certificates", tmp_path, "127.0.0.1")
    flags = [
        "--tls-cert",
        tmp_path / "tls.crt",
        "--tls-key",
        tmp_path / "tls.key",
        "--tls-client-ca",
        tmp_path / "ca.crt",
    ]
    with coordinator(tmp_path, *flags, "--state-dir", tmp_path / "state") as (env, address):
        client = [
            "--tls-ca",
            tmp_path / "ca.crt",
            "--tls-cert",
            tmp_path / "client.crt",
            "--tls-key",
            tmp_path / "client.key",
        ]
        run(BINARY, "solve", long_job(tmp_path, 100)[0], "--bound", "subgradient", "--detach", *client, env=env)
        request = urllib.request.Request(f"{address}/metrics", headers={"Authorization": f"Bearer {TOKEN}"})
        context = ssl.create_default_context(cafile=tmp_path / "ca.crt")
        with pytest.raises(OSError, match="CERTIFICATE_REQUIRED"):
            urllib.request.urlopen(request, context=context, timeout=PATIENCE)
        context.load_cert_chain(tmp_path / "client.crt", tmp_path / "client.key")
        text = urllib.request.urlopen(request, context=context, timeout=PATIENCE).read().decode()
    values = {sample.name: sample.value for family in text_string_to_metric_families(text) for sample in family.samples}
    assert values["linecover_open_nodes"] == 1 and 0 < values["linecover_job_gap"] < 1
    assert values["linecover_expired_leases_total"] == values["linecover_workers"] == 0
