"""Public tables whose structure a plot makes plain, beside HDBSCAN. Nothing was tuned on them.

The cuts that mark the features are model-labelled, from scatter plots and the tables' own classes. Once something is
tuned on one of these tables, replace it.
"""

from typing import Any


def _case(source: str, columns: str, *features: dict[str, Any]) -> dict[str, Any]:
    return {"table": source, "columns": columns.split(), "features": list(features)}


def _grain(name: str, query: str) -> dict[str, Any]:
    return {"name": name, "kind": "grain", "query": query}


def _hole(name: str, query: str, **blur: float) -> dict[str, Any]:
    return {"name": name, "kind": "hole", "query": query, "blur": blur}


CASES = [
    _case(
        "palmerpenguins/penguins",
        "bill_length_mm bill_depth_mm flipper_length_mm body_mass_g",
        _grain("Gentoo penguins", "species == 'Gentoo'"),
    ),
    _case(
        "dslabs/olive",
        "palmitic palmitoleic stearic oleic linoleic linolenic arachidic eicosenoic",
        _grain("oils with no eicosenoic acid", "eicosenoic < 0.05"),
        _grain("Sardinian oils", "region == 'Sardinia'"),
    ),
    _case(
        "Stat2Data/Hawks",
        "Wing Weight Culmen Tail",
        _grain("sharp-shinned hawks", "Species == 'SS'"),
        _grain("Cooper's hawks", "Species == 'CH'"),
    ),
    _case(
        "modeldata/Chicago",
        "ridership temp humidity pressure",
        _grain("weekends and holidays", "ridership < 9"),
        _hole("gap below the working days", "8.5 < ridership < 14", ridership=3),
    ),
    _case("ggplot2movies/movies", "year length rating", _grain("short films", "length <= 30")),
    _case("mosaicData/Births78", "day_of_year births", _grain("weekends", "wday in ['Sat', 'Sun']")),
    _case(
        "modeldata/ames",
        "Longitude Latitude Year_Built",
        _grain("south-eastern district", "Longitude > -93.61 and Latitude < 42"),
        _grain("southern district", "Longitude < -93.635 and Latitude < 42.005"),
    ),
    _case(
        "cluster/xclara",
        "V1 V2",
        _grain("upper cluster", "V2 > 38"),
        _grain("left cluster", "V2 <= 38 and V1 < 40"),
        _grain("right cluster", "V2 <= 38 and V1 >= 40"),
    ),
]
