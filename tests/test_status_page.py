"""The status page in headless Chromium, and the metrics in Prometheus's own parser."""

import os
import shutil
import ssl
import urllib.request

import pytest
from playwright.sync_api import expect, sync_playwright
from prometheus_client.openmetrics.parser import text_string_to_metric_families
from support import BINARY, PATIENCE, ROOT, TOKEN, coordinator, long_job, run

MARKUP = "<img src=x onerror=document.title='hacked'>"
expect.set_options(timeout=1000 * PATIENCE)


@pytest.fixture
def browser():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        yield browser
        browser.close()


def open_page(browser, address):
    page = browser.new_page(
        http_credentials={"username": "", "password": TOKEN}, viewport={"width": 1280, "height": 800}
    )
    faults, requests = [], []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("request", lambda request: requests.append(request.url))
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
