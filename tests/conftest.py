import os
import shutil

import pytest
from hypothesis import settings

from bevelsim.kernels.compiling import compile_parts
from bevelsim.kernels.parts import PARTS

os.environ["MPLBACKEND"] = "Agg"
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_configure(config):
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # for the workers, which fill the cores already
    if config.getoption("numprocesses", None):  # once, so that each worker need not
        compile_parts(*PARTS)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.suffix == ".ipynb":
            item.add_marker(pytest.mark.slow)


@pytest.fixture
def browse():
    """Open a page in Chromium, which must need nothing but that file."""
    if not (chromium := shutil.which("chromium")):
        pytest.skip("needs chromium")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_context(offline=True).new_page()
        requests = []
        page.on("request", lambda request: requests.append(request.url))

        def visit(path):
            page.goto(path.as_uri())
            assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]
            return page

        yield visit


@pytest.fixture
def written(tmp_path):
    """Write text to a file of the test's own, and give its path."""

    def write(text, name="set.toml"):
        path = tmp_path / name
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return path

    return write
