"""Run the notebooks and keep their pictures and text: `python -m docs.make_lessons [01 06 ...]`.

A reader of the repository then sees what each lesson shows. Live widgets need a kernel, so only their
still pictures are kept.
"""

import os
import re
import sys
import tempfile
from pathlib import Path

import nbformat
from nbclient import NotebookClient

FOLDER = Path(__file__).parents[1] / "notebooks"
KEPT = "image/png", "text/plain", "text/html"


def _for_readers(outputs: list[nbformat.NotebookNode]) -> list[nbformat.NotebookNode]:
    kept = []
    for output in outputs:
        if output.output_type == "stream":
            # A progress bar ends by returning to the start of its line.
            output.text = re.sub(r".*\r", "", output.text)
            kept += [output] * bool(output.name == "stdout" and output.text.strip())
        elif "image/png" in output.data or all(kind in KEPT for kind in output.data):
            output.data = {kind: data for kind, data in output.data.items() if kind in KEPT}
            kept.append(output)
    return kept


def refresh(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    metadata = nbformat.from_dict(notebook.metadata)
    with tempfile.TemporaryDirectory() as folder:
        # The cells that download PDFSense stay unrun, since that data is not ours to publish.
        options = {"skip_cells_with_tag": "pdfsense", "record_timing": False, "timeout": 900}
        client = NotebookClient(
            notebook, coalesce_streams=True, resources={"metadata": {"path": folder}}, **options
        )
        # nbclient's stand-in for the Output widget can stall ipykernel 7.
        client.comm_open_handlers = {}
        client.execute(env={name: value for name, value in os.environ.items() if name != "MPLBACKEND"})
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs = _for_readers(cell.outputs)
    notebook.metadata = metadata
    nbformat.write(notebook, path)


if __name__ == "__main__":
    for lesson in sorted(FOLDER.glob("*.ipynb")):
        if lesson.name[:2] in sys.argv[1:] or not sys.argv[1:]:
            refresh(lesson)
