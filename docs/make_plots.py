"""Redraw the manual's Matplotlib figures: `python -m docs.make_plots`."""

from pathlib import Path

import pandas as pd
from matplotlib import pyplot
from matplotlib.axes import Axes
from sklearn.datasets import load_diabetes, load_iris
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC, SVR

from slicetour import Pursuit, datasets, discover, plots, pursue, pursue_model


def _traces(result: Pursuit) -> Axes:
    _, (left, right) = pyplot.subplots(1, 2, figsize=(7.6, 2.8), sharey=True, layout="constrained")
    plots.trace(result, ax=left)
    plots.topotrace(result, seed=0, ax=right).label_outer()
    return left


def _models() -> Axes:
    iris, oils = load_iris(as_frame=True), pd.DataFrame(datasets.olives())
    cases = (
        (SVC(), iris.data, iris.target_names[iris.target]),
        (SVC(), oils.drop(columns=["region", "area"]), oils["area"]),
        (SVR(C=50), *load_diabetes(return_X_y=True, as_frame=True, scaled=False)),
    )
    _, panels = pyplot.subplots(1, 3, figsize=(12, 5.1), layout="constrained")
    for (estimator, rows, outcomes), panel in zip(cases, panels, strict=True):
        model = make_pipeline(StandardScaler(), estimator).fit(rows, outcomes)
        plots.section(pursue_model(model, around=rows, truth=outcomes, seed=0, progress=False), ax=panel)
    return panels[0]


if __name__ == "__main__":
    result = pursue(datasets.set_b(), seed=0)
    figures = {
        "pursuit": result.plot(),
        "histograms": plots.histograms(result),
        "traces": _traces(result),
        "models": _models(),
        "findings": discover(datasets.pollen(), seed=0, progress=False).plot(),
    }
    for name, ax in figures.items():
        ax.figure.savefig(Path(__file__).parent / "images" / f"plot-{name}.png", dpi=120, bbox_inches="tight")
