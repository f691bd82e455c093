import shutil

import pytest
from playwright.sync_api import expect, sync_playwright
from support import PATIENCE

expect.set_options(timeout=1000 * PATIENCE)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "chromium" in item.fixturenames or item.path.name in ("test_docker.py", "test_kubernetes.py"):
            item.add_marker("network")


@pytest.fixture(scope="module")
def chromium():
    with sync_playwright() as playwright:
        # No name resolves, so a request that a test does not answer itself can reach no host.
        flags = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server"]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
        yield browser
        browser.close()


@pytest.fixture
def browser(chromium):
    yield chromium
    for context in chromium.contexts:
        context.close()
