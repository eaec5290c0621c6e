"""A tour as an animated GIF."""

import os

import numpy as np

from .._checks import count, finite
from .._files import atomic_write
from .._geometry import distances
from .codec import Message
from .payload_builder import PayloadBuilder

_RADIANS_PER_SECOND = 0.45  # as in js/state/player.js
_LINGER_MILLISECONDS = 2_000
_MOST_FRAMES = 2_000


def write(
    path: str | os.PathLike[str], state: Message, builder: PayloadBuilder, size: int, fps: float
) -> None:
    if not 160 <= count("size", size) <= 2_000:
        raise ValueError(f"size is the height in pixels, from 160 to 2,000, not {size!r}.")
    if not 1 <= finite("fps", fps) <= 50:
        raise ValueError(f"fps must be from 1 to 50, which is the most that browsers play, not {fps!r}.")
    from .gif_frames import GifFrames  # only now, since Pillow would slow every start

    milliseconds = 10 * round(100 / fps)  # a GIF counts hundredths of a second
    along = distances(state["_timeline"]["path"])
    steps = int(np.ceil(along[-1] / (_RADIANS_PER_SECOND * state["speed"] * milliseconds / 1000)))
    if steps >= _MOST_FRAMES:
        raise ValueError(
            f"This path would take {steps + 1:,} frames, and the limit is {_MOST_FRAMES:,}. "
            "Raise tour.speed, lower fps=, or give the tour a shorter path."
        )
    positions = np.interp(np.linspace(0, along[-1], steps + 1), along, np.arange(len(along)))
    with atomic_write(path) as file:
        first, *others = GifFrames(state, builder, int(size)).frames(positions)
        durations = [*[milliseconds] * steps, _LINGER_MILLISECONDS]
        first.save(file, "GIF", save_all=True, append_images=others, duration=durations, loop=0)
