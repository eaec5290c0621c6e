"""What passes between a search and its driver."""

from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._checks import count, finite, positive
from .._types import Floats


class Batch(NamedTuple):
    planes: Floats
    rough: bool = False  # a subsample will do


class Scored(NamedTuple):
    basis: Floats
    value: float


# A search is sent each batch's values, and returns the optima that it met besides the best plane.
Strategy: TypeAlias = Generator[Batch, Floats, list[Scored]]
# A user's search is called with the start and the random numbers. It yields planes, and is sent their values.
OwnSearch: TypeAlias = Callable[[Floats, np.random.Generator], Generator[ArrayLike, Floats, object]]


@dataclass(frozen=True)
class Controls:
    """None leaves a control to the search."""

    step: float | None = None
    cooling: float | None = None
    tries: int | None = None
    stop_at: float | None = None
    budget: int | None = None

    def __post_init__(self) -> None:
        for name, check in (
            ("step", positive),
            ("cooling", positive),
            ("tries", count),
            ("stop_at", finite),
            ("budget", count),
        ):
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, check(name, value))
        if self.cooling is not None and self.cooling > 1:
            raise ValueError(f"cooling multiplies the step, so it must be at most 1, not {self.cooling:g}.")
