"""Make the pictures of the widget in docs/images: `python -m docs.make_images [animation]`.

They are taken in JupyterLab, or from exported pages whose clock is stepped. The widget's font is Inter
where that is installed.
"""

import io
import sys
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image
from playwright.sync_api import Browser

from slicetour._palette import THEMES, rgb
from slicetour._widget.export.shared_palette import SharedPalette
from tests.browser.chromium import chromium
from tests.browser.lab import Lab
from tests.browser.servers import jupyter, write_notebook
from tests.browser.view import View

IMAGES = Path(__file__).with_name("images")

SET_UP = """
import pandas as pd
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC
from slicetour import SliceTour, datasets, discover, pursue, pursue_model

oils = pd.DataFrame(datasets.olives())
acids = oils.select_dtypes("number")

def classified(columns):
    model = make_pipeline(StandardScaler(), SVC()).fit(acids[columns], oils.area)
    return datasets.labelled_ball(model, around=acids[columns], n=150_000, label="area")

quiet = {"seed": 0, "progress": False}
four = classified(["palmitoleic", "stearic", "linoleic", "arachidic"])
lobes = pursue(datasets.set_b(100_000), method="paper", h=0.3, **quiet)
"""


def _save(name: str, view: View) -> None:
    view.frames(5)
    image = Image.open(io.BytesIO(view.root.screenshot())).convert("RGB")
    image.save(IMAGES / f"widget-{name}.webp", quality=75, method=6)


def _stills(lab: Lab) -> None:
    def show(result: str, keywords: str = "") -> View:
        layout = "layout={'width': '1200px'}"
        view = lab.show(f"tour = SliceTour({result}, playing=False, {layout}, {keywords})\ntour")
        lab.page.mouse.move(0, 0)
        return view

    _save("set-b", show("pursue(datasets.set_b(), **quiet)"))

    view = show(
        "pursue(four, color='area', drop='West-Liguria', h=0.3, **quiet)", "view='both', show_bins=True"
    )
    view.click("Anchor")
    view.click("Is it real?")
    view.root.locator(".st-verdict:not(:empty)").wait_for()
    lab.page.mouse.move(*view.screen([0.3, 0.35]))
    _save("instrument", view)

    lab.run("model = make_pipeline(StandardScaler(), SVC()).fit(acids, oils.region)")
    view = show("pursue_model(model, around=acids, truth=oils.region, **quiet)")
    lab.page.mouse.move(*view.screen([0.9, 0.55]))
    _save("model", view)

    _save("findings", show("discover(datasets.pollen(), kind='grain', **quiet)"))


def _animation(browser: Browser, page_file: Path) -> None:
    """The exported page, with its clock stepped by hand so that every frame is on time."""
    milliseconds = 80
    page = browser.new_page(viewport={"width": 1060, "height": 640}, bypass_csp=True)
    page.add_init_script("""
        let [waiting, now] = [[], 0];
        window.requestAnimationFrame = (callback) => waiting.push(callback);
        performance.now = () => now;
        window.tick = (step) => { now += step; for (const callback of waiting.splice(0)) callback(now); };
    """)
    page.goto(page_file.as_uri())
    # The last row needs Python, and is greyed out in an exported page.
    page.add_style_tag(content=".st-page { background: white } .st .st-work { display: none }")
    page.wait_for_function(
        "tick(0) || document.querySelector('.st[data-ready] .st-pane canvas')?.width > 200", polling=50
    )
    frames = []
    while not frames or page.get_by_label("Pause").count():
        page.evaluate("(step) => tick(step)", milliseconds * bool(frames))
        frames.append(
            Image.open(io.BytesIO(page.screenshot(clip=page.locator(".st").bounding_box()))).convert("RGB")
        )
    # Few shades of the dots and the haze keep the file small.
    theme = THEMES["light"]
    shades = {"haze": 10, "accent": 4, "emptier": 10, "denser": 10, "ink": 6, "panel": 2}
    palette = SharedPalette(
        [np.linspace(*rgb(f"{theme['paper']} {theme[role]}"), n) for role, n in shades.items()]
    )
    # It opens on the find, which is all that a viewer with animations turned off will see.
    first, *others = map(palette.apply, [frames[-1], *frames[:-1]])
    durations = [2500, 600, *[milliseconds] * (len(others) - 1)]
    first.save(IMAGES / "tour.gif", save_all=True, append_images=others, duration=durations, loop=0)


def main() -> None:
    with tempfile.TemporaryDirectory() as name, chromium() as browser:
        folder = Path(name)
        write_notebook(folder / "pictures.ipynb", "")
        with jupyter(folder, "jupyterlab") as url:
            page = browser.new_page(viewport={"width": 1800, "height": 1700})
            page.set_default_timeout(120_000)
            lab = Lab(page, f"{url}/lab/tree/pictures.ipynb")
            lab.run(SET_UP)
            lab.run("SliceTour(lobes, view='both', speed=1).to_html('tour.html')")
            _stills(lab)
        if "animation" in sys.argv:
            _animation(browser, folder / "tour.html")


if __name__ == "__main__":
    main()
