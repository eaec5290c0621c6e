"""The widget's public face."""

import os
from typing import Any, Literal

import anywidget
from numpy.typing import ArrayLike

from .._checks import generator
from .._result.pursuit import Pursuit, continued
from .._search.driver import Search
from .._types import Seed
from . import gif, page, settings
from .codec import Payload, pack_rows
from .opening import opening
from .state import TourState
from .traits import LOCK


class SliceTour(TourState):
    """Find the most hollow slice of the data, and play the way there.

    Args:
        data: Anything that `pursue` takes, or a `Pursuit`.
        tour: "guided", "grand", "little", "local", or key frames such as `slicetour.tours` makes.
        max_points: The most rows to send to the browser. Past it, the rows outside the slice are
            thinned. By default 1,000,000, and fewer with more than 12 columns.
        **keywords: Those of `pursue`, and the first value of any attribute that can be set.

    Attributes:
        basis: The plane, p × 2. It is reported when the tour stops; setting it stops the tour there.
        path, position: The key frames, and the place along them, counted in key frames.
        playing, speed, loop: How the path is played.
        h, anchor, kind, bins, q: The index's settings. The anchor is in the data's own units.
        view: "slice", "projection" or "both".
        zoom, pan: The magnification, and the point of the plane that is in the middle.
        shares, show_bins: What the bins show ("inside", "outside" or "difference"), and whether
            they are laid over the slice.
        hidden: The classes that are not drawn.
        selection: The positions of the selected rows in the user's table.
        overlay: A second, small table with the same columns, drawn on top.
        theme: "auto", "light" or "dark".
        searching: Whether a search is running that the browser paces.
        in_slice, value: For `basis`: which of the user's rows are in the slice, and the index.
        result: The latest search's `Pursuit`, scored with the present settings.

    Example:
        >>> from slicetour import SliceTour, datasets
        >>> data = datasets.set_b()
        >>> tour = SliceTour(data, seed=0)
        >>> tour.position = 0
        >>> tour.value < tour.result.value, data[tour.in_slice].shape[1]
        (True, 4)
    """

    def __init__(
        self,
        data: Any,
        *,
        tour: Literal["guided", "grand", "little", "local"] | ArrayLike = "guided",
        max_points: int | None = None,
        **keywords: Any,
    ) -> None:
        layout = {"layout": keywords.pop("layout")} if "layout" in keywords else {}
        super().__init__(*opening(data, tour, max_points, keywords), **layout)

    def search(
        self, *, kind: Literal["hole", "grain"] | None = None, seed: Seed = None, progress: bool = True
    ) -> Pursuit:
        """Search from `basis`, add the way to the time line, and play it. An interrupt keeps the best so far.

        Example:
            >>> from slicetour import SliceTour, datasets
            >>> tour = SliceTour(datasets.set_b(), tour="grand", seed=0)
            >>> tour.search(kind="hole").value == tour.value
            True
        """
        settings.searching(self, True)
        with self._together():
            self._set(searching=False, kind=self.kind if kind is None else kind)
        origin, index, made_with = self.result, self._stage.index, self._stage.settings
        running = Search(
            index, self.basis, self._rng if seed is None else generator(seed), origin.details.search
        )
        try:
            running.run(progress)
        finally:
            if running.records:
                found = continued(origin, running.outcome(), index)
                with self._together():
                    self._end_search()
                    self._begin_leg(found.path)
                    self._adopt(found, made_with)
                    self._order(len(self.path) - 1, found.basis, playing=len(found.path) > 1)
        return self.result

    def to_html(self, path: str | os.PathLike[str]) -> None:
        """Write one file that plays, scrubs, slices and turns with no Python and no network.

        Example:
            >>> from slicetour import SliceTour, datasets
            >>> SliceTour(datasets.set_b(), seed=0).to_html("tour.html")  # doctest: +SKIP
        """
        page.write(path, self._snapshot())

    def to_gif(self, path: str | os.PathLike[str], *, size: int = 480, fps: float = 20) -> None:
        """Write the whole path as an animation, `size` pixels high. It needs Pillow.

        Example:
            >>> from slicetour import SliceTour, datasets
            >>> SliceTour(datasets.set_b(), seed=0).to_gif("tour.gif")  # doctest: +SKIP
        """
        with LOCK:
            gif.write(path, self._snapshot() | {"overlay": self.overlay}, self._stage, size, fps)

    def close(self) -> None:
        """Remove the tour from the page and free its copy of the rows. `basis` and `result` stay readable.

        Example:
            >>> from slicetour import SliceTour, datasets
            >>> SliceTour(datasets.set_b(), seed=0).close()
        """
        self._release()
        super().close()

    def __repr__(self) -> str:
        return f"SliceTour: {self.result!r}"

    def _snapshot(self) -> Payload:
        """What a browser that shows the tour has been sent, with arrays as they are."""
        with LOCK:
            self._show_known_test()
            names = set(self.trait_names(sync=True)) - {
                *anywidget.AnyWidget.class_trait_names(),
                "_esm",
                "_css",
            }
            state = {name: getattr(self, name) for name in sorted(names)}
            return state | self._pictures(shown=True) | {"selection": pack_rows(self.selection)}
