"""The widgets' state, as nbconvert keeps it when it executes a notebook."""

import base64
import functools
import operator

import nbformat
import numpy as np
from nbclient import NotebookClient

CELL = """
from slicetour import SliceTour, datasets
data = datasets.set_b(n=1_000)
closed, bare, plain = (SliceTour(data, search=None, overlay=data[:5]) for _ in range(3))
display(closed, bare, plain)
closed.close()
bare.overlay = None
"""


def test_a_closed_tour_or_a_removed_overlay_leaves_the_pages_state_whole():
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(CELL)])
    NotebookClient(notebook).execute()
    (kept,) = notebook.metadata.widgets.values()
    tours = [model for model in kept["state"].values() if "_cloud" in model["state"]]
    for model in tours:
        for buffer in model["buffers"]:  # as the page puts them back; a list grows in JavaScript
            *way, last = buffer["path"]
            holder = functools.reduce(operator.getitem, way, model["state"])
            if isinstance(holder, list):
                holder += [None] * (last + 1 - len(holder))
            holder[last] = base64.b64decode(buffer["data"])
    closed, bare, plain = (model["state"] for model in tours)
    assert closed["_cloud"]["payload"] is bare["_overlay"]["payload"] is None
    for cloud, rows in ((bare["_cloud"], 1_000), (plain["_overlay"], 5)):
        points = cloud["buffers"][cloud["payload"]["points"]["data"]]
        assert np.frombuffer(points, np.float32).shape == (4 * rows,)
