import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.databases import PASSWORD
from tests.machine import lacks

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@pytest.fixture(scope="module")
def browser():
    path = shutil.which("chromium") or shutil.which("chromium-browser") or lacks("Chromium")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=QUIET)
        yield browser
        browser.close()


@pytest.fixture
def visit(browser, server):
    """Opens a window, signed in if a user is named. No page may misbehave while it is open."""
    contexts, complaints = [], []

    def visit(user=None, **options):
        contexts.append(browser.new_context(base_url=server, **{"locale": "en-GB"} | options))
        page = contexts[-1].new_page()
        page.set_default_timeout(20_000)
        page.on("pageerror", lambda error: complaints.append(error))
        page.on("console", lambda m: "Security Policy" in m.text and complaints.append(m.text))
        page.on(
            "request", lambda r: r.url.startswith((server, "data:")) or complaints.append(r.url)
        )
        page.goto("/account/sign-in" if user else "/")
        if user:
            page.fill("#name", user)
            page.fill("#password", PASSWORD)
            page.click("main button")
            page.wait_for_url("/")
        return page

    yield visit
    for context in contexts:
        context.close()
    assert complaints == []
