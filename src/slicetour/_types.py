"""Type aliases shared by every layer."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Singles: TypeAlias = NDArray[np.float32]
Ints: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]
Images: TypeAlias = NDArray[np.uint8]
Seed: TypeAlias = int | np.random.Generator | None
# What can be saved: JSON's values, with NumPy arrays at any depth.
State: TypeAlias = dict[str, Any]
