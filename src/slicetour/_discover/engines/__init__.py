"""What is done in each set of columns, and with all that was found: for one table, and for two."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from ..merge.feature import Feature
from ..rows.subspace import Subspace
from ..rows.table import SearchedRows


class Engine(Protocol):
    def search(
        self, table: SearchedRows, space: Subspace, subspaces: float, oblique: bool, rng: np.random.Generator
    ) -> list[Feature]:
        """Propose and test. `subspaces` share the level with this one, and `oblique` asks for flats too."""

    def merge(
        self, features: Sequence[Feature], table: SearchedRows, rng: np.random.Generator
    ) -> list[Feature]: ...
