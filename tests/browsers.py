"""Real programs for tests: Chromium, LibreOffice and the extras.

A missing one skips the test, unless PETALREEL_REQUIRE_TOOLS=1 (as in CI), when it fails the test.
"""

import importlib
import os
import shutil
from contextlib import closing, contextmanager

import pytest

QUIET_NETWORK = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]


def missing(reason):
    if os.environ.get("PETALREEL_REQUIRE_TOOLS") == "1":
        pytest.fail(f"{reason}, and PETALREEL_REQUIRE_TOOLS=1", pytrace=False)
    pytest.skip(reason, allow_module_level=True)


def need_program(*names):
    """The path of the first of these programs on PATH, such as `need_program("libreoffice", "soffice")`."""
    return next(filter(None, map(shutil.which, names)), None) or missing(f"{names[0]} is not on PATH")


def need_extra(module, extra):
    """The imported `module`, which the extra of that name brings."""
    try:
        return importlib.import_module(module)
    except ImportError:
        return missing(f'{module} is not installed: pip install ".[{extra}]"')


@contextmanager
def chromium():
    """A headless browser. Close it within the test module: Playwright holds the thread's event loop."""
    playwright = need_extra("playwright.sync_api", "dev")
    program = need_program("chromium", "chromium-browser", "google-chrome")
    with (
        playwright.sync_playwright() as driver,
        closing(driver.chromium.launch(executable_path=program, args=QUIET_NETWORK)) as browser,
    ):
        yield browser


@contextmanager
def page_in(browser, **options):
    """A fresh page, made with Playwright's `new_context` options. An uncaught script error fails the test."""
    with closing(browser.new_context(**options)) as context:
        page, errors = context.new_page(), []
        page.on("pageerror", lambda error: errors.append(error.stack))
        yield page
    assert not errors, "\n".join(errors)
