"""Pictures in few colours. All frames of a GIF share one palette, so that its colours do not flicker."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from ..._types import Images

_UNSEEN = 255


def typical_colors(examples: list[Image.Image], count: int) -> Images:
    """Of the colours that occur, however rarely."""
    present = np.array([color for image in examples for _, color in image.getcolors(2**24) or ()], np.uint8)
    chosen = Image.fromarray(present[None]).quantize(count).getpalette()
    return np.array(chosen, dtype=np.uint8).reshape(-1, 3)[:count]


def few_colors(image: Image.Image, count: int) -> Image.Image:
    """Quickly, for one picture. The colour of its corner, which is the paper's, stays exact."""
    indexed = image.quantize(count, Image.Quantize.FASTOCTREE)
    paper = np.asarray(image.crop((0, 0, 1, 1)))[0, 0]
    palette = np.array(indexed.getpalette(), dtype=np.uint8).reshape(-1, 3)
    palette[np.asarray(indexed)[0, 0]] = paper
    indexed.putpalette(palette.tobytes())
    return indexed


class SharedPalette:
    """Pillow's own mapping to a palette drops the low bits, which turns white grey and bands a faint haze."""

    def __init__(self, groups: list[NDArray[Any]]) -> None:
        self._colors = np.concatenate(groups).round().astype(np.int64)[:_UNSEEN]
        self._nearest = np.full(2**24, _UNSEEN, dtype=np.uint8)

    def apply(self, image: Image.Image) -> Image.Image:
        packed = np.asarray(image.convert("RGBX")).view("<u4")[..., 0] & 0xFFFFFF
        new = np.unique(packed[self._nearest[packed] == _UNSEEN])
        parts = new[:, None] >> np.array([0, 8, 16]) & 255
        self._nearest[new] = ((self._colors**2).sum(axis=1) - 2 * parts @ self._colors.T).argmin(axis=1)
        indexed = Image.fromarray(self._nearest[packed])
        indexed.putpalette(self._colors.astype(np.uint8).tobytes())
        return indexed
