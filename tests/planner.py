"""Works the planning page as a user does."""

import contextlib
import io
import json
import os
import re
import zipfile
from pathlib import Path

from maps import watched_page
from PIL import Image
from playwright.sync_api import expect
from support import BINARY, ROOT, background, environment, eventually, run

EXAMPLES = ROOT / "examples"
RIDGES = [EXAMPLES / name for name in ["ridges-prices.xlsx", "ridges-stream.kmz", "ridges-sites.csv", "ridges.tif"]]


def address_in(log):
    return eventually("the page", lambda: re.search(r"http://\S+/plan/", log.read_text()))[0]


@contextlib.contextmanager
def serving(folder, *flags, http="127.0.0.1:0", **variables):
    """Yields the address of the page, and the process."""
    log, addresses = folder / "serve.log", ["--listen", "127.0.0.1:0", "--http", http]
    with background(BINARY, "serve", "--no-browser", *addresses, *flags, log=log, env=environment(**variables)) as own:
        yield address_in(log), own


class Planner:
    def __init__(self, browser, address, **options):
        self.page, self.faults, self.requests = watched_page(browser, **options)
        self.page.on("dialog", lambda dialog: dialog.accept())
        self.page.goto(address)
        expect(self.button("Choose files")).to_be_visible()
        self.surface, self.verdict = self.page.locator(".surface"), self.page.locator(".verdict.good, .verdict.fair")

    def button(self, name, within="body"):
        return self.page.locator(within).get_by_role("button", name=name, exact=True)

    def card(self, name):
        return self.page.locator(".file", has=self.page.locator("b", has_text=name))

    def drop(self, *paths):
        """Through the browser's own input, as from a file manager."""
        session = self.page.context.new_cdp_session(self.page)
        data = {"items": [], "files": list(map(str, paths)), "dragOperationsMask": 1}
        with self.page.expect_response("**/api/readings"):
            for step in ["dragEnter", "dragOver", "drop"]:
                session.send("Input.dispatchDragEvent", {"type": step, "x": 200, "y": 200, "data": data})
        self.settle()

    def settle(self):
        expect(self.page.locator("#go [role=status]")).not_to_have_text("Reading…")

    def load_example(self):
        self.button("Load the example").click()
        expect(self.page.locator("#tools")).to_contain_text("60 possible sites")

    def begin(self, button="#go .primary"):
        with self.page.expect_response(
            lambda answer: answer.url.endswith("/plans") and answer.request.method == "POST"
        ):
            self.page.locator(button).click()
        self.page.evaluate("new Promise(requestAnimationFrame)")

    def plan(self, button="#go .primary"):
        before = self.page.url
        self.begin(button)
        self.page.wait_for_url(lambda url: url != before)
        expect(self.page.locator("#result .verdict:not(.busy)")).to_be_visible()

    def figure(self, name):
        return float(re.sub(r"[,%]", "", self.page.locator(f".tiles .{name} dd").first.inner_text()))

    def tab(self, name):
        self.page.locator(".tabs button", has_text=name).click()

    def click_map(self, across, down):
        box = self.surface.bounding_box()
        self.surface.click(position={"x": across * box["width"], "y": down * box["height"]})

    def download(self, name, folder):
        self.tab("Downloads")
        with self.page.expect_download() as started:
            self.page.locator(f"a[download='{name}']").click()
        started.value.save_as(folder / started.value.suggested_filename)
        return folder / name

    def result(self, folder):
        return json.loads(self.download("plan.json", folder).read_text())

    def inputs(self, folder):
        """Unpacks them there, and returns the words of the command that the page shows, without its outputs."""
        with zipfile.ZipFile(self.download("inputs.zip", folder)) as archive:
            archive.extractall(folder)
        return run("sh", "-c", "printf '%s\\n' " + self.page.locator("pre").inner_text()).split("\n")[1:-4]

    def verify(self, folder, *names):
        """The command must accept these downloads, on the downloaded inputs."""
        _, *inputs = self.inputs(folder)
        for flag in {"--time-limit", "--gap"} & set(inputs):
            del inputs[inputs.index(flag) : inputs.index(flag) + 2]
        for name in names or ["plan.json"]:
            run(BINARY, "verify", *inputs, self.download(name, folder), cwd=folder)

    def photograph(self, name, **options):
        """Only if LINECOVER_PICTURES names a folder."""
        if folder := os.environ.get("LINECOVER_PICTURES"):
            self.page.mouse.move(0, 0)
            self.page.wait_for_timeout(600)
            picture = Image.open(io.BytesIO(self.page.screenshot(**options))).convert("RGB")
            picture.quantize(method=Image.Quantize.FASTOCTREE).save(Path(folder) / f"page-{name}.png", optimize=True)
