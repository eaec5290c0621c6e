"""The manual as a site, for Sphinx. The pages are plain Markdown, and what a code host cannot show is added here."""

import ast
import base64
import contextlib
import html
import inspect
import io
import re
import warnings

import matplotlib

import slicetour

matplotlib.use("agg")

project, release = "slicetour", slicetour.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
myst_heading_anchors = 3
default_role = "code"
autodoc_default_options = {"members": True, "exclude-members": "details"}
autodoc_member_order = "bysource"
autodoc_typehints = "none"
autodoc_preserve_defaults = True
napoleon_use_ivar = True
napoleon_use_param = napoleon_use_rtype = napoleon_attr_annotations = False
smartquotes = False
toc_object_entries_show_parents = "hide"
html_theme = "furo"
html_title = f"slicetour {release}"
html_static_path, html_css_files = ["site"], ["manual.css"]
html_show_copyright = html_copy_source = False

# The examples of these pages are run, and what they print or show is put under them.
PLAYED = "index", "tutorial", "gallery"
_TOUR_HEIGHT = 680
_EXAMPLE = re.compile(r"^```python\n(.*?)^```\n", re.DOTALL | re.MULTILINE)


def setup(app):
    app.connect("source-read", _complete)
    app.connect("autodoc-process-docstring", _hide_details, priority=0)
    app.connect("autodoc-process-docstring", _join_names, priority=900)
    app.connect("autodoc-process-signature", _signature)


def _complete(app, name, source):
    if name in PLAYED:
        source[0] = _with_outputs(source[0])
    if name == "index":
        source[0] += _navigation(source[0])


def _navigation(home):
    """The side bar has the home page's headings, and the pages that the lists under them begin with."""
    trees = []
    for section in home.split("\n## ")[1:]:
        entries = re.findall(r"^- \[(.*?)\]\((.*?)\.\w+\)", section, re.MULTILINE)
        lines = [f":caption: {section.splitlines()[0]}", ":hidden:", *(f"{a} <{b}>" for a, b in entries)]
        trees.append("\n```{toctree}\n" + "\n".join(lines) + "\n```\n")
    return "".join(trees)


def _with_outputs(page):
    names, parts = {}, _EXAMPLE.split(page)
    for k in range(1, len(parts), 2):
        printed, value = _run(parts[k], names)
        parts[k] = f"```python\n{parts[k]}```\n"
        if printed:
            parts[k] += f'\n<pre class="printed">{html.escape(printed)}</pre>\n'
        if value is not None:
            parts[k] += f"\n{_shown(value)}\n"
    return "".join(parts)


def _shown(value):
    """A tour, findings, or a figure's axes."""
    if isinstance(value, slicetour.SliceTour):
        return f'<div class="tour">{value.embed(height=_TOUR_HEIGHT)}</div>'
    if isinstance(value, slicetour.Findings):
        return f'<div class="findings">{value._repr_html_()}</div>'
    value.figure.savefig(file := io.BytesIO(), dpi=160)
    source = base64.b64encode(file.getvalue()).decode()
    return f'<div><img src="data:image/png;base64,{source}" alt="The figure that this code draws"></div>'


def _run(code, names):
    """As a notebook would: what it prints, and the value of its last line."""
    statements = ast.parse(code).body
    last = statements.pop().value if isinstance(statements[-1], ast.Expr) else None
    no_bars = contextlib.redirect_stderr(io.StringIO())
    with contextlib.redirect_stdout(io.StringIO()) as printed, no_bars, warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        exec(compile(ast.Module(statements, []), "<example>", "exec"), names)
        value = last and eval(compile(ast.Expression(last), "<example>", "eval"), names)
    return printed.getvalue().rstrip(), value


def _hide_details(app, what, name, obj, options, lines):
    lines[:] = [line for line in lines if not line.startswith("    details: ")]


def _join_names(app, what, name, obj, options, lines):
    """Sphinx would read a space among several attributes as the end of a type."""
    lines[:] = [
        re.sub(r"(?<=^:ivar )[^:]*", lambda names: names[0].replace(", ", "/"), line) for line in lines
    ]


def _signature(app, what, name, obj, options, signature, returns):
    """Users make no results themselves, and traitlets hides the widget's arguments."""
    if obj is slicetour.SliceTour:
        _self, *own = inspect.signature(obj.__init__).parameters.values()
        return "(data, *, " + ", ".join(each.name + "=…" for each in own[1:]) + ")", None
    return ("", "") if "details" in getattr(obj, "__dataclass_fields__", ()) else None
