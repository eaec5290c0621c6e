"""Is the structure real? What a test is asked, and what it answers."""

import textwrap
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from .._checks import printable
from .._data.sample import Sample
from .._index.base import Index


@dataclass(frozen=True, repr=False)
class Significance:
    """The outcome of `Pursuit.significance`. Print it for plain words.

    Attributes:
        p_value: How often a structureless cloud would give evidence this strong, at most.
        verdict: What that means, in a sentence or two.
        cautions: Sentences on what else could have caused it.
    """

    p_value: float
    verdict: str
    cautions: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return textwrap.fill(printable(" ".join([self.verdict, *self.cautions])), 100)


class NullHypothesis(Protocol):
    def test(self, index: Index, sample: Sample, rng: np.random.Generator) -> Significance:
        """The p-value must allow for the search, which maximises noise too."""


def p_text(p_value: float) -> str:
    """Never rounded up to 0.05 from below."""
    digits = 3 if 0.0495 <= p_value < 0.05 else 2
    return "p < 0.001" if p_value < 0.001 else f"p = {p_value:.{digits}g}"
