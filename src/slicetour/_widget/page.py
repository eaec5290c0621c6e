"""A tour as one HTML file. js/page.js reads it."""

import base64
import json
import os
from typing import Any

from .._files import atomic_write
from .bundle import bundled
from .codec import Message, encode

_PAGE = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:">
<title>Slice tour</title>
<link rel="icon" href="data:,">
<style>{css}</style>
</head>
<body class="st-page">
<noscript>This slice tour needs JavaScript.</noscript>
<script type="application/json" id="state">{state}</script>
<script type="module">{script}</script>
</body>
</html>
"""


def write(path: str | os.PathLike[str], state: Message) -> None:
    resting_at_end = state["position"] == len(state["_timeline"]["path"]) - 1 > 0
    offline = {
        "_about": state["_about"] | {"offline": True, "live": False},
        "playing": state["playing"] or resting_at_end,
        "searching": False,
        "_progress": None,
        "_probe": None,
    }
    # With no "<" at all, no text of the user's can end the script element.
    text = json.dumps(encode(state | offline), default=_base64, allow_nan=False).replace("<", "\\u003c")
    html = _PAGE.format(css=bundled("widget.css"), script=bundled("page.js"), state=text)
    with atomic_write(path) as file:
        file.write(html.encode())


def _base64(buffer: Any) -> Message:
    return {"base64": base64.b64encode(buffer).decode()}
