"""The planning page in headless Chromium: from dropped files to downloads that `verify` accepts."""

import json
import os
import re
from pathlib import Path

import pytest
import shapely
from maps import PHONE
from planner import EXAMPLES, RIDGES, Planner, address_in, serving
from playwright.sync_api import expect
from support import BINARY, CAMERAS, CREEKS, PRUT, RADARS, TOKEN, background, coordinator, environment, eventually, run

LISTINGS = ["plan.json", "plan.csv", "plan.xlsx", "plan.geojson", "plan.kml", "plan.gpkg"]


@pytest.fixture
def planner(tmp_path, browser):
    with serving(tmp_path) as (address, _):
        planner = Planner(browser, address)
        yield planner
        assert not planner.faults and all(url.startswith(address[: -len("plan/")]) for url in planner.requests)


def sites_of(plan):
    return {disc["site_name"] for disc in plan["discs"]}


def test_the_walk_through(planner, tmp_path):
    page = planner.page
    planner.drop(*RIDGES)
    assert [own.input_value() for own in page.locator(".file .top select").all()] == [
        "stock",
        "route",
        "sites",
        "terrain",
    ]
    expect(page.locator("#tools")).to_contain_text("38.21 km of lines, 60 possible sites")
    expect(page.locator("table.stock tbody tr").first).to_have_text(re.compile("Dipper camera on a pole12,4001"))
    page.get_by_label("Cover a share").check()
    planner.photograph("files")

    planner.plan()
    expect(planner.verdict).to_contain_text("Done")
    planner.photograph("plan")
    first = planner.result(tmp_path)
    assert planner.figure("cost") == first["cost"] and 0.9 <= first["covered_share"] < 0.92
    planner.verify(tmp_path, *LISTINGS)
    assert "<svg" in planner.download("plan.svg", tmp_path).read_text()
    assert "Sensor plan" in planner.download("plan.html", tmp_path).read_text()
    path = {"PATH": f"{Path(BINARY).parent}:{os.environ['PATH']}"}
    again = json.loads(run("sh", tmp_path / "run-linecover.sh", "--json", env=environment(**path)))
    assert again["cost"] == pytest.approx(first["cost"], rel=0.0102) and (tmp_path / "new-plan.xlsx").exists()

    planner.tab("Sensors")
    lost = page.locator("#tables td .link").first.inner_text()
    page.locator("#tables td .link").first.click()
    planner.button("Exclude this site").click()
    planner.tab("Sites")
    wanted = next(name for name in page.locator("table.sites .link").all_inner_texts() if name not in sites_of(first))
    page.locator("table.sites").get_by_label(f"Use of {wanted}").select_option("required")
    planner.button("Add a site").click()
    planner.click_map(0.5, 0.5)
    page.locator("#changes").get_by_label("Use of New site 1").select_option("required")
    planner.button("Draw a forbidden area").click()
    for corner in [(0.52, 0.64), (0.66, 0.64), (0.66, 0.8), (0.52, 0.8)]:
        planner.click_map(*corner)
    planner.button("Finish the area").click()
    expect(page.locator("#result")).to_contain_text("You have made changes")
    planner.plan()
    expect(page.locator(".tiles .cost .was")).to_contain_text(f"was {first['cost']:,.0f}")
    expect(page.locator("#tables mark").first).to_have_text("new")
    planner.photograph("again")
    second = planner.result(tmp_path)
    planner.verify(tmp_path)
    area = shapely.geometry.shape(json.loads((tmp_path / "drawn-areas.geojson").read_text())["features"][0]["geometry"])
    inside = [
        sum(area.contains(shapely.Point(own["longitude"], own["latitude"])) for own in plan["discs"])
        for plan in (first, second)
    ]
    assert inside[0] > inside[1] == 0
    assert {wanted, "New site 1"} <= sites_of(second) and lost not in sites_of(second)


@pytest.mark.parametrize("is_unpacked", [False, True])
def test_the_downloaded_inputs_bring_everything_back(planner, tmp_path, is_unpacked):
    planner.load_example()
    planner.button("Edit, or choose columns").click()
    planner.page.get_by_label(re.compile("Unit price.*, row")).first.fill("9000")
    planner.tab("Sites")
    planner.page.get_by_label("Use of Bramble Point").select_option("required")
    planner.plan()
    (folder := tmp_path / "inputs").mkdir()
    command = planner.inputs(folder)
    (folder / "inputs.zip").rename(tmp_path / "inputs.zip")
    planner.button("Start afresh").click()
    planner.drop(folder if is_unpacked else tmp_path / "inputs.zip")
    expect(planner.page.locator("#changes")).to_contain_text("Bramble Point")
    planner.plan()
    assert planner.inputs(tmp_path) == command
    assert (tmp_path / command[1]).read_text() == (folder / command[1]).read_text()


def test_a_change_that_cannot_hold_names_its_site(planner, tmp_path):
    planner.drop(*RIDGES[:3])
    planner.tab("Sites")
    planner.page.get_by_label("Use of Miller Spur").select_option("required")
    planner.button("Draw a forbidden area").click()
    for corner in [(0.02, 0.02), (0.6, 0.02), (0.6, 0.5), (0.02, 0.5), (0.02, 0.02)]:
        planner.click_map(*corner)
    expect(planner.page.locator("#go .error")).to_contain_text('"Miller Spur" is required, and lies in a forbidden')
    planner.button("Undo forbidden area 1").click()
    lines = RIDGES[2].read_text().splitlines(keepends=True)
    (tmp_path / RIDGES[2].name).write_text("".join(line for line in lines if "Miller Spur" not in line))
    planner.drop(tmp_path / RIDGES[2].name)
    expect(planner.page.locator("#go .error")).to_contain_text('"Miller Spur" is no longer in your files')
    planner.button("Remove ridges-stream.kmz").click()
    expect(planner.page.locator("#changes")).to_be_hidden()


def test_a_budget_the_curve_and_a_plan_for_one_of_its_points(planner, tmp_path):
    planner.load_example()
    planner.page.fill("#budget", "100k")
    planner.plan()
    assert planner.figure("cost") <= 100_000 and planner.figure("covered_share") <= planner.figure("gap") < 60
    planner.verify(tmp_path)

    planner.plan("#go button:has-text('Cost against cover')")
    planner.page.get_by_label("Point of the curve").fill("16")
    expect(planner.page.locator(".readout")).to_contain_text("at least 80%")
    planner.photograph("curve")
    point = json.loads(planner.download("curve.json", tmp_path).read_text())["summary"][15]
    assert planner.figure("cost") == point["cost"]
    planner.plan("#result button:has-text('Plan for this share')")
    assert planner.result(tmp_path)["cover"] == 0.8 and planner.figure("cost") == pytest.approx(
        point["cost"], rel=0.011
    )


def test_generated_sites_stay_when_one_is_excluded_and_another_required(planner, tmp_path):
    planner.drop(RADARS, PRUT)
    planner.plan()
    before = planner.result(tmp_path)["discs"]
    planner.tab("Sensors")
    for row, wish in enumerate(["excluded", "required"]):
        planner.page.locator("#tables select").nth(row).select_option(wish)
    planner.plan()
    places = [(disc["longitude"], disc["latitude"]) for disc in planner.result(tmp_path)["discs"]]
    assert [places.count((disc["longitude"], disc["latitude"])) for disc in before[:2]] == [0, 1]
    planner.verify(tmp_path)


def test_what_cannot_be_had_says_why_and_its_advice_is_a_button(planner, tmp_path):
    (tmp_path / "few.csv").write_text("Model,Price,Range (km),In stock\nHeron,58000,7,3\n")
    planner.drop(tmp_path / "few.csv", PRUT)
    planner.plan()
    result = planner.page.locator("#result")
    expect(result).to_contain_text("No plan is possible")
    assert "stock is too small" in result.inner_text() and "--" not in result.inner_text()
    planner.button("an unlimited budget").click()
    planner.plan()
    assert planner.figure("sensors") == 3


def start_long_plan(planner):
    planner.drop(CAMERAS, CREEKS)
    planner.page.get_by_text("More settings").click()
    planner.page.fill("[name=spacing]", "0.25")
    planner.page.select_option("[name=gap]", "0.000001")
    planner.page.select_option("[name=time-limit]", "none")
    planner.begin()
    expect(planner.page.locator(".verdict")).to_contain_text("Looking for a better plan")
    expect(planner.page.locator("#map .models")).to_be_visible()


def test_the_gap_falls_while_one_watches_and_a_stop_keeps_the_best(planner, tmp_path):
    start_long_plan(planner)
    gap = planner.figure("gap")
    eventually("a smaller gap", lambda: planner.figure("gap") < gap)
    planner.button("Stop and keep the best").click()
    expect(planner.verdict).to_contain_text("It was stopped. This plan is valid")
    assert planner.result(tmp_path)["status"] == "interrupted"
    planner.verify(tmp_path)


def test_plans_outlive_a_kill_and_one_that_ran_goes_on_with_its_job(tmp_path, browser):
    state = ["--state-dir", tmp_path / "state"]
    with serving(tmp_path, *state) as (address, process):
        planner = Planner(browser, address)
        planner.load_example()
        planner.plan()
        cost = planner.figure("cost")
        planner.button("Start afresh").click()
        start_long_plan(planner)
        jobs = [job["id"] for job in planner.page.request.get(f"{address}../api/status").json()["jobs"]]
        process.kill()
    expect(planner.page.locator("#alert")).to_contain_text("does not answer")
    with serving(tmp_path, *state, http=address.split("/")[2]):
        expect(planner.page.locator("#alert")).to_be_empty()
        expect(planner.page.locator(".verdict")).to_contain_text("Looking for a better plan")
        planner.button("Stop and keep the best").click()
        expect(planner.verdict).to_contain_text("This plan is valid")
        assert planner.result(tmp_path)["job"] == jobs[0]

        colleague = Planner(browser, address)
        colleague.button("ridges-stream: 90%").click()
        expect(colleague.verdict).to_contain_text("Done")
        assert colleague.figure("cost") == cost
        colleague.verify(tmp_path)
        colleague.plan()
        colleague.tab("All plans (3)")
        colleague.button("Delete creeks: everything").click()
        expect(colleague.page.locator("table.plans tbody tr")).to_have_count(2)


def test_a_team_plans_on_its_cluster_with_the_token(tmp_path, browser):
    with coordinator(tmp_path) as (env, address):
        planner = Planner(browser, f"{address}/plan", http_credentials={"username": "", "password": TOKEN})
        planner.load_example()
        planner.begin()
        expect(planner.page.locator(".verdict")).to_contain_text("Waiting for a worker")
        with background(BINARY, "worker", "--name", "node-1", env=env):
            expect(planner.verdict).to_contain_text("Done")
        assert [worker["name"] for worker in planner.result(tmp_path)["workers"]] == ["node-1"]


def test_the_keyboard_alone_will_do(planner, tmp_path):
    page = planner.page

    def go_to(name):
        for _ in range(300):
            page.keyboard.press("Tab")
            if page.evaluate(
                "name => (document.activeElement.ariaLabel ?? document.activeElement.textContent) === name", name
            ):
                return
        raise AssertionError(f"Tab does not reach {name}")

    def press(name, *keys):
        go_to(name)
        for key in ["Enter", *keys]:
            page.keyboard.press(key)

    with page.expect_file_chooser() as chooser:
        press("Choose files")
    chooser.value.set_files([RADARS, PRUT])
    expect(planner.surface).to_be_visible()
    press("Add a site", "ArrowUp", "Enter")
    press("Draw a forbidden area", "Enter", "ArrowLeft", "Enter", "ArrowDown", "Enter", "Enter")
    expect(page.locator("#changes li")).to_have_count(2)
    press("Plan")
    expect(planner.verdict).to_contain_text("Done")
    go_to(planner.surface.get_attribute("aria-label"))
    page.keyboard.press("n")
    press("Require this site")
    expect(page.locator("#changes li")).to_have_count(3)
    press("Download")
    expect(page.locator(".downloads a").first).to_be_focused()
    with page.expect_download() as started:
        page.keyboard.press("Enter")
    assert started.value.suggested_filename == "plan.xlsx"


def test_a_phone_needs_no_scrolling_sideways(tmp_path, browser):
    with serving(tmp_path) as (address, _):
        planner = Planner(browser, address, **PHONE)
        planner.load_example()
        planner.button("Edit, or choose columns").tap()
        planner.page.get_by_text("More settings").tap()
        planner.plan()
        expect(planner.verdict).to_be_in_viewport()
        planner.button("Add a site").tap()
        planner.surface.tap()
        expect(planner.page.locator("#changes")).to_contain_text("New site 1")
        for tab in ["Sensors", "Price list", "Sites", "Downloads", "All plans"]:
            planner.tab(tab)
            assert planner.page.evaluate("document.documentElement.scrollWidth") == 375, tab


def test_serve_opens_the_browser_and_leaves_no_file_behind(tmp_path, browser):
    (opener := tmp_path / "xdg-open").write_text(f'#!/bin/sh\necho "$1" > {tmp_path}/opened\n')
    opener.chmod(0o755)
    (temporary := tmp_path / "temporary").mkdir()
    (opened := tmp_path / "opened").touch()
    env = environment(PATH=f"{tmp_path}:{os.environ['PATH']}", TMPDIR=str(temporary))
    with background(BINARY, "serve", "--listen=127.0.0.1:0", "--http=127.0.0.1:0", env=env) as process:
        planner = Planner(browser, address_in(opened))
        planner.drop(EXAMPLES / "price-list.csv", PRUT)
        planner.plan()
        assert any(temporary.iterdir())
    assert process.returncode == 0 and not any(temporary.iterdir())
