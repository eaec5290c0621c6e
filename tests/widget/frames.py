"""Where things are in a still picture, or in a frame of a GIF."""

import numpy as np

CORNER, SIDE, PANE, HEIGHT = np.array([50, 20]), 382, 432, 480  # in points


def pixels_at(places, height=420):
    """The rows and the columns of places in the first pane, which are in units of half the view."""
    points = CORNER + SIDE * (0.5 + np.clip(np.asarray(places) * [0.48, -0.48], -0.5, 0.499))
    return tuple((points * height / HEIGHT).astype(int).T[::-1])
