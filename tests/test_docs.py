"""The manual's examples run, and its links lead somewhere. A block fenced as `py` needs the reader's files."""

import inspect
import re
from pathlib import Path

import pytest
from matplotlib import pyplot

import slicetour

ROOT = Path(__file__).parents[1]
PAGES = {page.name: page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}


def text_of(name):
    return PAGES[name].read_text(encoding="utf-8")


def examples_in(name):
    return re.findall(r"^```python\n(.*?)^```", text_of(name), re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("name", [name for name in PAGES if examples_in(name)])
def test_examples_run_without_a_warning(name, tmp_path, monkeypatch, recwarn):
    monkeypatch.chdir(tmp_path)
    pyplot.switch_backend("agg")
    exec("\n".join(examples_in(name)), {"planes": slicetour.tours.grand(4, frames=3, seed=0)})
    pyplot.close("all")
    assert [str(warning.message) for warning in recwarn if warning.category is UserWarning] == []


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    for path, _, anchor in (
        link.partition("#") for link in re.findall(r"\]\((?!https:)([^)\s]+)\)", text_of(name))
    ):
        target = PAGES[name].parent / path if path else PAGES[name]
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(target.name), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings
            ]


def test_the_readme_lists_every_page():
    assert [name for name in PAGES if f"(docs/{name})" not in text_of("README.md")] == ["README.md"]


@pytest.mark.parametrize(
    ("function", "page"),
    [
        ("prepare", "api.md"),
        ("SectionIndex", "api.md"),
        ("pursue", "api.md"),
        ("pursue_model", "models.md"),
        ("discover", "discover.md"),
    ],
)
def test_every_keyword_is_in_the_reference(function, page):
    parameters = inspect.signature(getattr(slicetour, function)).parameters.values()
    assert [
        p.name for p in parameters if p.kind is p.KEYWORD_ONLY and f"`{p.name}`" not in text_of(page)
    ] == []
