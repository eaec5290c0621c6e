"""What a student meets on a laptop: a small window, the notebook's own keys, and a kernel that stops."""

import re

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from slicetour import SliceTour, datasets

from .lab import Lab
from .view import frames_asked, until

_HIDDEN_PARTS = """(root) => {
  const area = root.closest(".jp-WindowedPanel-outer").getBoundingClientRect();
  const cut = (el) => {
    const box = el.getBoundingClientRect();
    return box.width && (box.top < area.top || box.bottom > area.bottom || box.right > area.right);
  };
  return [root, ...root.querySelectorAll(".st-drawer, canvas, .st-bar button")].filter(cut).map((el) => el.className);
}"""


@pytest.fixture
def laptop(lab):
    size = lab.page.viewport_size
    lab.page.set_viewport_size({"width": 1366, "height": 768})
    yield lab
    lab.page.set_viewport_size(size)


def test_it_fits_a_laptop_with_any_panel_open(laptop):
    view = laptop.show("SliceTour(datasets.olives(), color='area', budget=300, seed=0, progress=False)")

    def fits():
        view.root.evaluate("(root) => root.scrollIntoView({ block: 'center' })")
        return (
            view.root.evaluate(_HIDDEN_PARTS) == []
            and view.root.locator(".st-panes").bounding_box()["height"] > 380
        )

    expect(view.root.locator(".st-notes")).to_be_visible()
    until(fits)
    for name in ("Anchor", "Settings", "Help", "Both"):
        view.click(name)
        expect(view.root.locator(".st-drawer:visible")).to_have_count(1)
        until(fits, name)


def test_it_starts_once_it_is_mostly_in_view(exported, tour):
    view = exported(tour, 1366, 768, init="document.documentElement.style.paddingTop = '560px'")
    view.frames(30)
    assert view.position() == 0 and frames_asked(view.page) == 0
    view.page.mouse.wheel(0, 400)
    until(lambda: view.position() > 0)


@pytest.mark.parametrize("control", ["plot", "guide"])
def test_the_notebook_keeps_its_keys_for_running_and_saving(lab, control):
    lab.run("runs = 0")
    view = lab.show("runs += 1\nSliceTour(found, playing=False)")
    lab.page.mouse.click(*view.spot(getattr(view, control), 0.97, 0.9))
    expect(getattr(view, control)).to_be_focused()
    assert lab.is_unsaved()
    lab.page.keyboard.press("Control+s")
    until(lambda: not lab.is_unsaved())
    getattr(view, control).press("Shift+Enter")
    lab.until("runs == 2")


def test_escape_gives_the_keys_back_and_the_wheel_scrolls(laptop):
    view = laptop.show("tour = SliceTour(found, playing=False, selection=[1])\ntour")
    view.plot.click()
    top = view.root.bounding_box()["y"]
    laptop.page.mouse.wheel(0, 60)
    until(lambda: view.root.bounding_box()["y"] < top)
    assert laptop.get("tour.zoom") == 1

    laptop.page.keyboard.press("Escape")
    laptop.until("len(tour.selection) == 0")
    expect(view.plot).to_be_focused()
    laptop.page.keyboard.press("Escape")
    laptop.page.keyboard.press("ArrowDown")
    expect(laptop.page.locator(".jp-Cell").nth(1)).to_contain_class("jp-mod-active")


def test_a_kernel_that_stops_is_reported_and_one_that_comes_back_is_too(lab, view):
    kernel, answer = lab.kernel_process(), view.root.locator(".st-answer")
    kernel.suspend()
    try:
        view.click("Search from here")
        expect(answer).to_contain_text("Python is not answering", timeout=9_000)
        expect(view.button("Search from here")).to_be_disabled()
        view.click("Play")
        view.assert_moves()
    finally:
        kernel.resume()
    expect(answer).not_to_contain_text("not answering")
    lab.until("not tour.searching and tour.result is not found")
    expect(view.button("Search from here")).to_be_enabled()


def test_after_a_restart_it_says_that_python_is_not_answering(new_page, lab_url):
    page = new_page(1200, 2400)
    lab = Lab(page, f"{lab_url}/lab/workspaces/stopped/tree/stopped.ipynb")
    view = lab.show("""
        from slicetour import SliceTour, datasets
        for _ in range(3):
            display(SliceTour(datasets.set_b(3000), budget=100, playing=False, progress=False))""")
    searched, lassoed = lab.view(1), lab.view(2)
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
    view.click("Is it real?")
    searched.click("Search from here")
    searched.click("Is it real?")
    lassoed.click("Select rows with a lasso")
    lassoed.drag(*lassoed.screen([[-0.7, -0.7], [0.7, -0.7], [0.7, 0.6], [-0.7, 0.6]]))
    for each, part in ((view, ".st-answer"), (searched, ".st-drawer:visible"), (lassoed, ".st-chip")):
        expect(each.root.locator(part)).to_contain_text("Python is not answering", timeout=9_000)
        expect(each.root.get_by_text(re.compile("Testing|Wait for the search"))).to_have_count(0)
    view.click("Play")
    view.assert_moves()
    assert page.faults == []
    page.close()


def test_a_verdict_stands_only_beside_the_plane_that_it_is_about(lab, view):
    verdict = view.root.locator(".st-verdict")
    view.timeline.press("Home")
    view.click("Is it real?")
    expect(verdict).to_have_text(lab.get("repr(found.significance())"))
    lab.until("np.array_equal(tour.basis, found.basis)")
    view.timeline.press("ArrowLeft")
    expect(verdict).to_be_hidden()
    expect(view.root.get_by_text("this is another plane")).to_be_visible()
    view.click("Go to the best plane")
    expect(verdict).to_be_visible()
    view.root.get_by_role("slider", name="Thickness").press("ArrowRight")
    expect(verdict).to_be_hidden()

    view = lab.show("SliceTour(ball, search=None, seed=0)")
    view.click("Is it real?")
    expect(view.root.get_by_text("Press “Search from here” first")).to_be_visible()


def test_names_that_differ_in_the_middle_stay_apart_and_a_double_click_selects_no_text(exported):
    names = [f"mean concentration of {word} in the first sample taken" for word in ("zinc", "iron", "lead")]
    table = pd.DataFrame(datasets.solid_sphere(900, p=3), columns=names)
    view = exported(SliceTour(table, color=np.resize(names, 900), search=None, seed=0))
    view.click("Anchor")
    view.frames()
    keys, sliders = view.root.locator(".st-legend button"), view.root.locator(".st-variable span")
    for texts in ([a["text"] for a in view.axis_labels()], keys.all_inner_texts(), sliders.all_inner_texts()):
        assert all(sum(word in text for text in texts) == 1 for word in ("zinc", "iron", "lead"))
    keys.first.locator("span").dblclick()
    assert view.page.evaluate("getSelection().toString()") == ""


def test_the_exported_page_says_how_to_read_it_and_fits_a_laptop(exported, tour):
    view = exported(tour, 1366, 650)
    expect(view.page.get_by_role("heading")).to_contain_text("Slice tour")
    expect(view.page.locator("header p")).to_contain_text(["slice through 4 dimensions", "Press play"])
    until(lambda: view.page.evaluate("document.documentElement.scrollHeight") == 650)
    view.click("Help")
    expect(view.root.locator(".st-help")).to_contain_text("thin circle")
