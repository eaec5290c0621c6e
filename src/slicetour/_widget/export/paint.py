"""The Pillow back end: it paints a picture's marks, and knows nothing of what they mean."""

from dataclasses import dataclass
from functools import partial, singledispatchmethod

import numpy as np
from PIL import Image

from ..._palette import THEMES, Theme, rgb
from ..._types import Floats, Images
from ..._view.axes import Ruler
from ..._view.fitting import shorten_all
from ..._view.flat import Lens
from ..._view.marks import Dots, Line, Picture, Raster, Text
from .dots import draw_dots
from .pen import SMALL, Pen, text_length

# In points, around a picture: for the ruler at its left, its title, and the ruler below it.
LEFT, ABOVE, BELOW = 50, 20, 30


def paint(
    page: Image.Image,
    picture: Picture,
    corner: Floats,
    side: float,
    colors: Images,
    theme: Theme,
    point: float,
) -> None:
    """On a square of a page, whose corner and side are in points. `point` is so many pixels."""
    image = Image.new("RGB", (round(side * point),) * 2, THEMES[theme]["paper"])
    painter = _ImagePainter(image, Pen(page, theme, point), corner, side, colors, theme, point)
    marks = Lens(picture, np.full(2, side), theme).flattened()
    for mark in (mark for mark in marks if not isinstance(mark, Ruler)):
        painter.paint(mark)
    page.paste(image, tuple((corner * point).round().astype(int).tolist()))
    for ruler in (mark for mark in marks if isinstance(mark, Ruler)):
        painter.paint(ruler)


@dataclass(frozen=True)
class _ImagePainter:
    image: Image.Image
    page: Pen
    corner: Floats
    side: float
    colors: Images
    theme: Theme
    point: float

    @singledispatchmethod
    def paint(self, mark: Dots) -> None:
        if not len(mark.points):
            return
        canvas, roles, point = np.array(self.image), THEMES[self.theme], self.point
        draw = partial(draw_dots, canvas, point * mark.points, ink=mark.ink, shape=mark.shape, stroke=point)
        if mark.rim:
            draw(rgb(roles[mark.rim]), point * (mark.radius + 0.9))
        color = rgb(roles[mark.color]) if isinstance(mark.color, str) else self.colors[mark.color]
        draw(color, point * mark.radius, opacity=mark.opacity)
        self.image.paste(Image.fromarray(canvas))

    @paint.register
    def _(self, mark: Raster) -> None:
        # No more pixels than will show, once the frame is reduced.
        step = max(int(len(mark.pixels) / (mark.halves[1] * self.point)), 1)
        pixels, paper = mark.pixels[step // 2 :: step, step // 2 :: step], rgb(THEMES[self.theme]["paper"])[0]
        own = Image.fromarray(
            (paper + (255 * pixels[..., :3] - paper) * pixels[..., 3:] + 0.5).astype(np.uint8)
        )
        box = (np.array([[0], [self.side]]) - mark.middle + mark.halves) / (2 * mark.halves) * own.size
        how, fill = Image.Resampling.BILINEAR, tuple(paper.tolist())
        if np.allclose(box, [[0, 0], own.size]):
            self.image.paste(own.resize(self.image.size, how))
        else:
            self.image.paste(
                own.transform(
                    self.image.size, Image.Transform.EXTENT, box.ravel().tolist(), how, fillcolor=fill
                )
            )

    @paint.register
    def _(self, mark: Line) -> None:
        pen, places = Pen(self.image, self.theme, self.point), mark.points.clip(-1e5, 1e5)
        if mark.fill:
            pen.polygon(places, mark.color, mark.fill)
        for piece in [places[k : k + 2] for k in range(0, len(places) - 1, 2)] if mark.dashed else [places]:
            if mark.width:
                pen.line(piece, mark.color, mark.width, mark.opacity)
        if mark.arrow and (length := float(np.linalg.norm(places[-1] - places[-2]))) > 9:
            end, along = places[-1], (places[-1] - places[-2]) / length
            across = 3.5 * np.array([-along[1], along[0]])
            pen.polygon([end, end - 8 * along + across, end - 8 * along - across], mark.color)

    @paint.register
    def _(self, mark: Text) -> None:
        Pen(self.image, self.theme, self.point).text(
            mark.point, mark.text, mark.color, "mm", SMALL, halo=True
        )

    @paint.register
    def _(self, mark: Ruler) -> None:
        pen, below = self.page, mark.side == "bottom"
        outwards = np.array([0, 1] if below else [-1, 0])
        pen.line(self.corner + np.array([mark.start, mark.end]), "muted", 0.7)
        for at, text in mark.ticks:
            pen.line(self.corner + at + np.outer([0, 3], outwards), "muted", 0.7)
            size = min(SMALL, SMALL * (LEFT - 18) / text_length(text, SMALL)) if not below else SMALL
            pen.text(
                self.corner + at + outwards * (10 if below else 5),
                text,
                "muted",
                "mm" if below else "rm",
                size,
            )
        (name,) = shorten_all([mark.name], self.side, text_length)
        middle = self.corner + (mark.start + mark.end) / 2
        if below:
            pen.text(middle + 23 * outwards, name, anchor="mm")
        else:
            pen.upright_text(middle + (LEFT - 8) * outwards, name)
