"""Make the pictures of the widget in docs/images: `python -m docs.make_images`.

They are taken in JupyterLab, or from exported pages whose clock is stepped. The widget's font is Inter
where that is installed.
"""

import io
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
import numpy as np, pandas as pd
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC
from slicetour import SliceTour, datasets, pursue, pursue_model

oils = pd.DataFrame(datasets.olives())
acids = oils.select_dtypes("number")

def classified(columns):
    model = make_pipeline(StandardScaler(), SVC()).fit(acids[columns], oils.area)
    return datasets.labelled_ball(model, around=acids[columns], n=150_000, label="area")

def sensors(p):
    rng = np.random.default_rng(0)
    site = rng.integers(9, size=20_000)
    angle = 2 * np.pi * site / 9
    table = rng.normal(0, 0.3, (len(site), p)) + np.c_[np.cos(angle), np.sin(angle)] @ rng.normal(size=(2, p))
    return pd.DataFrame(table).add_prefix("sensor ").assign(site=[f"site {k + 1}" for k in site])

quiet = {"seed": 0, "progress": False}
four = classified(["palmitoleic", "stearic", "linoleic", "arachidic"])
lobes = pursue(datasets.set_b(100_000), method="paper", h=0.3, **quiet)
higgs = pd.DataFrame(datasets.two_higgs())
allowed = higgs[higgs.spectrum == higgs.spectrum.mode()[0]]
results = {
    (4, 1): lobes,
    (4, 9): pursue(four, color="area", drop="West-Liguria", **quiet),
    (7, 1): pursue(allowed.iloc[:, :7], h=1.1, **quiet),
    (7, 9): pursue(classified(list(acids.columns[:7])), color="area", drop="Sicily", h=1.1, **quiet),
    (30, 1): pursue(sensors(30).drop(columns="site"), **quiet),
    (30, 9): pursue(sensors(30), color="site", **quiet),
}
"""


def _photograph(view: View) -> Image.Image:
    view.frames(5)
    return Image.open(io.BytesIO(view.root.screenshot())).convert("RGB")


def _save(name: str, rows: list[list[Image.Image]], background: str = "#ffffff") -> None:
    gap = 16 if len(rows) * len(rows[0]) > 1 else 0
    width = max(sum(image.width + gap for image in row) for row in rows)
    heights = [max(image.height for image in row) + gap for row in rows]
    sheet = Image.new("RGB", (width + gap, sum(heights) + gap), background)
    for k, row in enumerate(rows):
        for j, image in enumerate(row):
            sheet.paste(image, (gap + sum(other.width + gap for other in row[:j]), gap + sum(heights[:k])))
    sheet.thumbnail((1800, 2400), Image.Resampling.LANCZOS)
    sheet.save(IMAGES / f"widget-{name}.webp", quality=72 if gap else 88, method=6)


def _stills(lab: Lab) -> None:
    def show(result: str, keywords: str = "", width: int = 1200) -> View:
        layout = f"layout={{'width': '{width}px'}}"
        view = lab.show(f"tour = SliceTour({result}, playing=False, {layout}, {keywords})\ntour")
        lab.page.mouse.move(0, 0)
        return view

    _save("set-b", [[_photograph(show("pursue(datasets.set_b(), **quiet)"))]])

    view = show(
        "pursue(four, color='area', drop='West-Liguria', h=0.3, **quiet)", "view='both', show_bins=True"
    )
    view.click("Anchor")
    view.click("Is it real?")
    view.root.locator(".st-verdict:not(:empty)").wait_for()
    lab.page.mouse.move(*view.screen([0.3, 0.35]))
    _save("instrument", [[_photograph(view)]])

    lab.run("model = make_pipeline(StandardScaler(), SVC()).fit(acids, oils.region)")
    view = show("pursue_model(model, around=acids, truth=oils.region, **quiet)")
    lab.page.mouse.move(*view.screen([0.9, 0.55]))
    _save("model", [[_photograph(view)]])

    _save("findings", [[_photograph(show("datasets.pollen()", "**quiet"))]])

    for theme in ("light", "dark"):
        lab.command("apputils:change-theme", theme=f"JupyterLab {theme.title()}")
        lab.page.locator(f".st[data-theme={theme}]").wait_for()
        lab.page.locator("#jupyterlab-splash").wait_for(state="detached")
        rows = [
            [
                _photograph(show(f"results[{p}, {classes}]", width=width))
                for classes in (1, 9)
                for width in (1200, 400)
            ]
            for p in (4, 7, 30)
        ]
        _save(theme, rows, "#ffffff" if theme == "light" else "#111111")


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
        _animation(browser, folder / "tour.html")


if __name__ == "__main__":
    main()
