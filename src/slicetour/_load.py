"""Opening whatever slicetour saved."""

import os

from ._result import archive
from ._result.loading import pursuit_from
from ._result.pursuit import Pursuit
from ._result.saving import PURSUIT_FORMAT


def load(path: str | os.PathLike[str]) -> Pursuit:
    """Read a result that `Pursuit.save` wrote. Nothing in the file is executed.

    Example:
        >>> import slicetour
        >>> slicetour.SliceTour(slicetour.load("set_b.npz"))  # doctest: +SKIP
    """
    return archive.read(path, {PURSUIT_FORMAT: pursuit_from})
