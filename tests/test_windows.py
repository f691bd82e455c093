"""The zip for Windows, under Wine. `deploy/make-downloads windows` makes it."""

import io
import json
import re
import shutil
import urllib.request
import zipfile

import pytest
from support import PATIENCE, download, eventually, run
from wine import Wine, windows_path

PLAN = ["plan", "prețuri radar.csv", "--route", "râul Prut.geojson", "--spacing=2", "--gap=0.05"]
# The subgradient bound takes far longer on this stock than any test waits.
ENDLESS = ["solve", "hard.csv", "--bound=subgradient", "--threads=1"]
COORDINATOR = ["coordinator", "--http=off", "--log-format=json", "--state-dir"]
WINDOWS_LIBRARIES = re.compile(
    r"(advapi32|api-ms-win-core-.*|bcrypt|bcryptprimitives|combase|crypt32|kernel32|msvcrt|ncrypt|ntdll|ole32"
    r"|oleaut32|pdh|powrprof|psapi|rpcrt4|secur32|shell32|user32|userenv|ws2_32)\.dll"
)


@pytest.fixture(scope="module")
def unpacked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("zip") / "Descărcări și altele"
    with zipfile.ZipFile(download("windows-x86_64.zip")) as archive:
        archive.extractall(folder)
    return folder


@pytest.fixture(scope="module")
def wine(tmp_path_factory, unpacked):
    wine = Wine(tmp_path_factory.mktemp("wine"), unpacked / "linecover.exe")
    try:
        wine.start()
        wine.run("generate", "paper", 2000, "--output", "hard.csv", cwd=wine.folder)
        yield wine
    finally:
        wine.stop()
        shutil.rmtree(wine.folder)


@pytest.fixture
def folder(tmp_path, wine, unpacked):
    folder = tmp_path / "Planuri în lucru 地図"
    folder.mkdir()
    shutil.copy(unpacked / "examples/radars.csv", folder / PLAN[1])
    shutil.copy(unpacked / "examples/prut.geojson", folder / PLAN[3])
    shutil.copy(wine.folder / "hard.csv", folder)
    return folder


def test_the_zip_holds_one_program_that_needs_only_windows(unpacked):
    assert {path.name for path in unpacked.iterdir()} == {"linecover.exe", "README.txt", "examples", "licences"}
    headers = run("x86_64-w64-mingw32-objdump", "--private-headers", unpacked / "linecover.exe")
    libraries = re.findall(r"dll name: (\S+)", headers.lower())
    assert "kernel32.dll" in libraries
    assert [name for name in libraries if not WINDOWS_LIBRARIES.fullmatch(name)] == []


def test_workers_make_a_plan_among_spaces_and_accents(wine, folder):
    outputs = ["plan nou ă.xlsx", "plan nou ă.gpkg", windows_path(folder / "întreg.json")]
    with wine.holding(folder / PLAN[1]):
        wine.run(*PLAN, "--workers=2", *(f"--output={name}" for name in outputs), cwd=folder)
    assert json.loads((folder / "întreg.json").read_text())["status"] == "optimal"
    wine.run("verify", PLAN[1], outputs[0], "--route", PLAN[3], cwd=folder)
    assert wine.worker_count() == 0


def test_an_output_may_have_a_long_path(wine, folder):
    path = folder / ("a" * 120) / ("b" * 120) / "plan.json"
    path.parent.mkdir(parents=True)
    wine.run("solve", PLAN[1], "--length=20", "--output", windows_path(path), cwd=folder)
    assert json.loads(path.read_text())["status"] == "optimal"


def test_an_output_that_excel_has_open_is_refused_before_the_search(wine, folder):
    (folder / "plan.xlsx").write_text("old")
    with wine.holding(folder / "plan.xlsx"):
        refusal = wine.run(*ENDLESS, "--output=plan.xlsx", cwd=folder, code=2).stderr
    assert "cannot write plan.xlsx: it is open in another program, such as Excel" in refusal
    assert (folder / "plan.xlsx").read_text() == "old"
    wine.run("solve", PLAN[1], "--length=20", "--output=plan.xlsx", cwd=folder)
    assert zipfile.is_zipfile(folder / "plan.xlsx")


def test_an_output_that_excel_opens_during_the_search_is_written_beside_it(wine, folder):
    (folder / "plan.json").write_text("old")
    with wine.console(*ENDLESS, "--output=plan.json", cwd=folder) as console:
        console.wait_for("gap")
        with wine.holding(folder / "plan.json"):
            console.send("ctrl-c")
            assert console.exit_code() == 1
        assert f"such as Excel; wrote {windows_path(folder.parent)}" in console.wait_for("plan-1.json instead")
    assert (folder / "plan.json").read_text() == "old" and not list(folder.glob(".linecover-*"))
    wine.run("verify", "hard.csv", "plan-1.json", cwd=folder)


def test_a_geopackage_that_qgis_has_open_is_changed_in_place(wine, folder):
    path = folder / "plan.gpkg"
    wine.run(*PLAN, "--output", path.name, cwd=folder)
    old = path.read_bytes()
    with wine.holding(path, "shared"):
        wine.run(*PLAN, "--cover=50%", "--output", path.name, cwd=folder)
    assert path.read_bytes() != old and list(folder.glob("plan*")) == [path]


@pytest.mark.parametrize(("event", "workers"), [("ctrl-c", 0), ("ctrl-c", 2), ("ctrl-break", 2), ("close", 2)])
def test_an_interrupt_gives_the_best_plan(wine, folder, event, workers):
    flags = [f"--workers={workers}"] if workers else []
    with wine.console(*ENDLESS, *flags, "--output=plan.json", cwd=folder) as console:
        console.wait_for("gap")
        assert wine.worker_count() == workers
        assert console.send("processes") == "1", "the workers would get the event too"
        console.send(event)
        assert console.exit_code() == 3
    assert json.loads((folder / "plan.json").read_text())["status"] == "interrupted"
    wine.run("verify", "hard.csv", "plan.json", cwd=folder)
    assert wine.worker_count() == 0


def test_closing_the_window_keeps_a_plan_that_had_no_file(wine, folder):
    with wine.console(*ENDLESS, cwd=folder) as console:
        console.wait_for("gap")
        console.send("close")
        assert console.exit_code() == 3
    (path,) = folder.glob("linecover-*.json")
    wine.run("verify", "hard.csv", path.name, cwd=folder)


def test_workers_end_with_a_parent_that_is_killed(wine, folder):
    with wine.console(*ENDLESS, "--workers=2", cwd=folder) as console:
        console.wait_for("gap")
        assert wine.worker_count() == 2
        console.send("kill")
        assert console.exit_code() == 9
        eventually("the workers to end", lambda: wine.worker_count() == 0)


def address_on(console):
    return "--coordinator=" + re.search(r"http://127\.0\.0\.1:\d+", console.wait_for("keeps_jobs"))[0]


def test_the_store_has_one_owner_and_outlives_it(wine, folder):
    def jobs(address):
        return [job["job"] for job in json.loads(wine.run("jobs", "--json", address, cwd=folder).stdout)]

    with wine.console(*COORDINATOR, "stare veche ș", cwd=folder) as console:
        address = address_on(console)
        first, second = (wine.run(*PLAN, "--detach", address, cwd=folder).stdout.strip() for _ in range(2))
        for rival in ([*COORDINATOR, "stare veche ș"], ["salvage", "stare veche ș", "nouă"]):
            assert "another coordinator is using" in wine.run(*rival, cwd=folder, code=1).stderr
        console.send("kill")
        assert console.exit_code() == 9

    with wine.console(*COORDINATOR, "stare veche ș", cwd=folder) as console:
        address = address_on(console)
        assert jobs(address) == [first, second]
        wine.run("cancel", first, address, cwd=folder)
        wine.run("delete", first, address, cwd=folder)
        console.send("close")
        assert console.exit_code() == 0

    with open(folder / "stare veche ș/jobs.sqlite", "r+b") as store:
        store.write(b"damaged")
    assert "it is damaged" in wine.run(*COORDINATOR, "stare veche ș", cwd=folder, code=1).stderr
    wine.run("salvage", "stare veche ș", "nouă", cwd=folder)
    with wine.console(*COORDINATOR, "nouă", cwd=folder) as console:
        address = address_on(console)
        assert jobs(address) == [second]
        with wine.console("worker", "--threads=1", address, cwd=folder):
            assert json.loads(wine.run("wait", second, "--json", address, cwd=folder).stdout)["status"] == "optimal"
        console.send("ctrl-c")
        assert console.exit_code() == 0


def test_without_arguments_a_shell_gets_the_help(wine, folder):
    with wine.console(cwd=folder) as console:
        assert console.exit_code() == 2
        assert "Usage:" in console.send("screen")


@pytest.mark.parametrize(("arguments", "error"), [([PLAN[1]], "unrecognized"), (["solve", "absent.csv"], "absent.csv")])
def test_after_a_start_from_explorer_an_error_stays_on_the_screen(wine, folder, arguments, error):
    with wine.console(*arguments, cwd=folder, parent="explorer") as console:
        assert error in console.wait_for("Press Enter to close this window.")
        assert console.send("exit-code") == ""
        console.send("enter")
        assert console.exit_code() == 2


def fetch(url, method="GET", order=None):
    headers = {"X-Linecover": "test", "Content-Type": "application/json"}
    request = urllib.request.Request(url, order and json.dumps(order).encode(), headers, method=method)
    with urllib.request.urlopen(request, timeout=PATIENCE) as answer:
        return answer.read()


def test_a_double_click_serves_a_page_that_plans_the_example(wine, folder):
    with wine.console(cwd=folder, parent="explorer") as console:
        page = re.search(r"http://127\.0\.0\.1:\d+/plan/", console.wait_for("Keep this window open"))[0]
        assert b"<title>Plan with linecover" in fetch(page)
        files = json.loads(fetch(f"{page}api/example", "POST"))["files"]
        for file, role in zip(files, ["stock", "route", "sites", "terrain"], strict=True):
            file.update(role=role, name=f"râu {file['name']}")
        order = {"files": files, "flags": [["cover", "50%"], ["gap", "0.2"]]}
        assert "râu ridges.tif" in fetch(f"{page}api/readings", "POST", order).decode()

        plan = f"{page}api/plans/" + json.loads(fetch(f"{page}api/plans", "POST", order))["id"]
        eventually("the plan", lambda: json.loads(fetch(plan))["phase"] in ("done", "failed"))
        assert json.loads(fetch(plan))["causes"] == []
        assert json.loads(fetch(f"{plan}/files/plan.json"))["status"] == "optimal"
        assert "râu ridges.tif" in zipfile.ZipFile(io.BytesIO(fetch(f"{plan}/files/inputs.zip"))).namelist()
        fetch(plan, "DELETE")

        assert len(wine.temporary_folders()) == 1
        console.send("close")
        assert console.exit_code() == 0
    assert wine.temporary_folders() == []
