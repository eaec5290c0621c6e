"""Redraws the picture of docs/models.md. Run it from the repository's root."""

import pandas as pd
from matplotlib import pyplot
from sklearn.datasets import load_diabetes, load_iris
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC, SVR

from slicetour import datasets, plots, pursue_model

iris, oils = load_iris(as_frame=True), pd.DataFrame(datasets.olives())
cases = (
    (SVC(), iris.data, iris.target_names[iris.target]),
    (SVC(), oils.drop(columns=["region", "area"]), oils["area"]),
    (SVR(C=50), *load_diabetes(return_X_y=True, as_frame=True, scaled=False)),
)
figure, panels = pyplot.subplots(1, 3, figsize=(12, 5.1), layout="constrained")
for (estimator, rows, outcomes), panel in zip(cases, panels, strict=True):
    model = make_pipeline(StandardScaler(), estimator).fit(rows, outcomes)
    plots.section(pursue_model(model, around=rows, truth=outcomes, seed=0, progress=False), ax=panel)
figure.savefig("docs/images/plot-models.png", dpi=120, bbox_inches="tight")
