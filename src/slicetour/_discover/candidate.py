"""What passes between the stages: candidates from `propose` to `test`, and detections from there on."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from .._types import Floats, Ints
from .region import Region
from .rows.subspace import Subspace

Kind: TypeAlias = Literal["hole", "grain"]
Shape: TypeAlias = Literal["blob", "thread", "sheet"]


@dataclass(frozen=True, eq=False)
class Patch:
    """A region that may be emptier or fuller than what is around it. The test may change its size."""

    kind: Kind
    region: Region
    fitted: float = 0.0  # the logarithm of the number of shapes that it was chosen from, apart from its place


@dataclass(frozen=True, eq=False)
class Branch:
    """A peak of the density that may be apart from a rival. Rows are positions in the subspace."""

    members: Ints  # densest first
    rival: Ints | None  # the same for the other peak, if that is the lower one
    passes: Floats  # q × k: the densest places on the border between them
    fullness: float  # the share of the members that the region would hold at the density of the pass


Candidate: TypeAlias = Patch | Branch


def is_a_ball(candidate: Candidate) -> bool:
    return isinstance(candidate, Patch) and not candidate.fitted


@dataclass(frozen=True, eq=False)
class Detection:
    """A candidate that passed its test. The region is in the subspace's coordinates."""

    kind: Kind
    space: Subspace
    region: Region
    observed: float
    expected: float
    log_p: float  # after allowing for the whole search
    tested: Candidate | None = None  # with one table, so that the test can be repeated
    subspaces: float = 1.0  # that shared the level
