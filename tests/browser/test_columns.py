"""The table's own columns on screen: rulers, the way to two of them, the colour and the tool tip."""

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from playwright.sync_api import expect

from slicetour import SliceTour, datasets
from slicetour._geometry import random_planes

from .lab import Lab
from .view import until

NAMES = ["θ₁ μ", "<img src=x>", "price of one square metre of floor, in euros", "$x_{"]


@pytest.mark.parametrize("scale", ["standard", "sphere"])
@pytest.mark.parametrize("upright", [True, False])
def test_the_rulers_on_the_canvas_read_what_to_units_gives(exported, scale, upright):
    table = pd.DataFrame(datasets.solid_sphere(500, p=4) * [1, 0.01, 3e5, 20] + [0, 7, 1e6, 0], columns=NAMES)
    plane = random_planes(np.random.default_rng(3), 1, 4)
    tour = SliceTour(table, scale=scale, tour=plane, anchor=table.iloc[0], zoom=1.5, pan=(0.2, -0.3))
    if upright:
        tour.show_columns(NAMES[2], NAMES[0])
    view = exported(tour, reduced_motion="reduce")
    view.frames()
    sample, anchor, basis = tour.result.sample, tour.result.index.anchor, tour.basis
    origin = view.canvas_pixels([0, 0])
    unit = (view.canvas_pixels([1, 1]) - origin) * tour.zoom / tour._about["extent"]

    def values(pixel):
        return sample.to_units(anchor + basis @ ((pixel - origin) / unit + tour.pan - anchor @ basis))

    ticks, named = [], []
    for each in view.ruler_texts():
        owners = [j for j, name in enumerate(NAMES) if each["text"][:4] == name[:4]]
        if not owners:
            ticks.append(each)
            continue
        (j,) = owners
        named.append(j)
        assert len(ticks) >= 2 and each["text"][-3:] == NAMES[j][-3:]
        slope = np.hypot(*(values(step)[j] - values(np.zeros(2))[j] for step in np.eye(2)))
        wanted = [float(tick["text"].replace("−", "-").replace(",", "")) for tick in ticks]
        read = [values(np.array([tick["x"], tick["y"]]))[j] for tick in ticks]
        # A number stands beside its tick, which on an oblique ruler is not quite at a right angle.
        assert read == pytest.approx(wanted, abs=slope * (1 if upright and j == 2 else 12))
        ticks = []
    assert named[:2] in ([2, 0], [0, 2]) if upright else len(named) >= 2


def test_columns_are_chosen_by_name_and_simplify_says_what_it_cost(lab):
    view = lab.show("tour = SliceTour(table, color='team', start=found.basis, search=None, speed=4)\ntour")
    view.click("Columns")
    view.click("Simplify")
    expect(view.root.locator(".st-answer")).to_contain_text("% of it")
    lab.until("not tour.playing")
    for label, name in (("Across", "heat"), ("Up", "speed")):
        view.root.get_by_label(label, exact=True).select_option(name)
    view.click("Show these two")
    lab.until("np.allclose(tour.basis, np.eye(4)[:, [3, 1]])")
    expect(view.root.locator(".st-condition")).to_contain_text("mass from")

    view.root.get_by_label("Colour", exact=True).select_option("angle")
    expect(view.root.get_by_role("img", name="Colour bar: angle")).to_be_visible()
    for name in ("team", "heat"):
        view.root.get_by_role("checkbox", name=name).click()
        lab.until(f"{name!r} in (tour.hover or ())")
    place = lab.get("tour.result.sample.points[tour.in_slice][0] @ tour.basis / tour._about['extent']")
    view.frames()
    lab.page.mouse.move(*view.screen(place))
    expect(view.tip.locator("dt")).to_have_text(["heat", "team"])
    row = lab.get(f"table.loc[{view.tip.locator('b').inner_text().split()[-1]!r}]")
    heat, team = view.tip.locator("dd").all_inner_texts()
    assert team == row.team and float(heat.replace(",", "")) == pytest.approx(row.heat, abs=0.01)


def test_exports_follow_a_dark_notebook(new_page, lab_url, tmp_path):
    page = new_page(1200, 2000)
    lab = Lab(page, f"{lab_url}/lab/workspaces/dark/tree/dark.ipynb")
    lab.run("from slicetour import *\nmake = lambda: SliceTour(datasets.set_b(500), search=None)")
    try:
        lab.command("apputils:change-theme", theme="JupyterLab Dark")
        lab.show("tour = make()\ntour")
        lab.until("tour._dark_page")
        lab.run_cell(f"make().to_gif({str(tmp_path / 'dark.gif')!r}, size=160)\nmake().embed()", 1)
        expect(page.frame_locator("iframe[srcdoc]").locator(".st")).to_have_attribute("data-theme", "dark")
        assert max(Image.open(tmp_path / "dark.gif").convert("RGB").getpixel((0, 0))) < 40
    finally:
        lab.command("apputils:change-theme", theme="JupyterLab Light")
        until(lambda: page.locator("body[data-jp-theme-light=true]").count())
        page.close()


def test_a_dark_page_has_a_dark_surround(exported, tour):
    tour.theme = "dark"
    expect(exported(tour).page.locator("body")).to_have_css("background-color", "rgb(11, 13, 16)")
