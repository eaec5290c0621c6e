import shutil
from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import expect

from slicetour import SliceTour, datasets, pursue

from .chromium import chromium
from .lab import Lab
from .servers import PATIENCE, jupyter, write_notebook
from .view import SPY, View

expect.set_options(timeout=PATIENCE * 1000 / 3)

PRELUDE = """
import ipywidgets, numpy as np, pandas as pd, time
from slicetour import SliceTour, datasets, discover, pursue, pursue_model, tours

ball = datasets.set_b(6000)
table = pd.DataFrame(ball * [1, 20, 0.01, 300] + [5, 0, 0, 1e4], columns=["mass", "speed", "angle", "heat"])
table.index = [f"run-{k}" for k in range(len(table))]
table["team"] = np.array(["red", "green", "blue"])[np.digitize(ball[:, 3], [-0.2, 0.2])]
found = pursue(table, color="team", h=0.5, rotations=1, start=np.eye(4)[:, 2:], seed=0, progress=False)
"""


@pytest.fixture(scope="package")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture(scope="package")
def new_page(browser):
    def make(width=1200, height=1000, **options):
        page = browser.new_page(viewport={"width": width, "height": height}, **options)
        page.set_default_timeout(PATIENCE * 1000)
        page.add_init_script(SPY)
        page.faults = []
        # The hosts have errors of their own; the widget's code comes from a blob or an exported file.
        page.on(
            "pageerror",
            lambda e: any(s in e.stack for s in ("blob:", "file:")) and page.faults.append(e.stack),
        )
        return page

    return make


@pytest.fixture(scope="package")
def lab_url(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab")
    shutil.copy(Path(__file__).parents[2] / "notebooks/01-first-tour.ipynb", folder)
    for name in ("scratch", "stopped", "dark", "firefox"):
        write_notebook(folder / f"{name}.ipynb", "", "", "")
    with jupyter(folder, "jupyterlab") as url:
        yield url


@pytest.fixture(scope="package")
def _scratch(new_page, lab_url):
    page = new_page(1400, 1900, permissions=["clipboard-read", "clipboard-write"], has_touch=True)
    lab = Lab(page, f"{lab_url}/lab/workspaces/scratch/tree/scratch.ipynb")
    lab.run(PRELUDE)
    yield lab
    page.close()


@pytest.fixture
def lab(_scratch):
    """One notebook and kernel serve all tests, since starting them takes longer than most tests do."""
    _scratch.page.faults.clear()
    yield _scratch
    _scratch.page.mouse.up()
    _scratch.clear()
    assert _scratch.page.faults == []


@pytest.fixture
def view(lab):
    """A tour of a labelled table, at rest on its best plane."""
    return lab.show("tour = SliceTour(found, playing=False, seed=0)\ntour")


@pytest.fixture(scope="package")
def _found():
    return pursue(datasets.set_b(6000), h=0.5, start=np.eye(4)[:, 2:], seed=0, progress=False)


@pytest.fixture
def tour(_found):
    """A tour in this process, for exporting."""
    return SliceTour(_found)


@pytest.fixture
def exported(new_page, tmp_path):
    """Opens a tour's HTML file with the network cut."""
    pages = []

    def open_(tour, *size, init=None, **options):
        path = tmp_path / f"tour{len(pages)}.html"
        tour.to_html(path)
        page = new_page(*size, offline=True, **options)
        pages.append(page)
        page.on("request", lambda r: r.url.startswith(("file:", "data:")) or page.faults.append(r.url))
        page.on("dialog", lambda dialog: page.faults.append(dialog.message))
        if init:
            page.add_init_script(f"addEventListener('DOMContentLoaded', () => {{ {init} }})")
        page.goto(path.as_uri())
        return View(page.locator(".st"), scroll=not init)

    yield open_
    for page in pages:
        page.close()
        assert page.faults == []
