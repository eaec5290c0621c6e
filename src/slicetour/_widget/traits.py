"""The one list of the tour's traits. A test holds js/types.js to it."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import anywidget
from traitlets import Bool, Int

from .._checks import choice, positive, suggestion
from .._discover import Findings
from .._result.pursuit import Pursuit
from .._types import Floats, Ints
from . import codec, payloads
from . import trait_checks as checks
from .bundle import bundled
from .payload_builder import PayloadBuilder
from .trait_types import Checked, SettingError, synced

Value = TypeVar("Value")


def _plain(check: Callable[[Any], Value]) -> Checked[Value]:
    """A synced trait whose check needs no data, so that it can run before a long search."""
    return synced(lambda _, value: check(value)).tag(plain=check)


def _with_data(check: Callable[[PayloadBuilder, Any], Value]) -> Callable[["TourTraits", Any], Value]:
    return lambda tour, value: check(tour._builder, value)


class TourTraits(anywidget.AnyWidget):
    _esm = bundled("widget.js")
    _css = bundled("widget.css")

    basis = synced(_with_data(checks.basis), from_json=lambda wire, _: codec.decode(wire).reshape(-1, 2))
    path: Checked[Floats] = Checked(_with_data(checks.path))
    position = synced(lambda tour, value: checks.position(tour.path, value))
    playing = _plain(partial(checks.flag, "playing"))
    speed = _plain(partial(checks.within, "speed", 0.01, 100))
    loop = _plain(partial(checks.flag, "loop"))
    h = _plain(partial(positive, "h"))
    anchor = synced(_with_data(checks.anchor), from_json=codec.decode)
    kind: Checked[str | None] = synced(_with_data(partial(checks.of_index, "kind")))
    bins: Checked[tuple[int, int] | None] = synced(_with_data(partial(checks.of_index, "bins")))
    q: Checked[float | None] = synced(_with_data(partial(checks.of_index, "q")))
    view = _plain(lambda value: str(choice("view", value, ("slice", "projection", "both", "expected"))))
    zoom = _plain(partial(checks.within, "zoom", 0.1, 100))
    pan = _plain(checks.pan)
    shares = _plain(lambda value: str(choice("shares", value, ("inside", "outside", "difference"))))
    show_bins = _plain(partial(checks.flag, "show_bins"))
    hidden = synced(lambda tour, value: checks.hidden(tour._builder, tour.overlay, value))
    selection: Checked[Ints] = synced(
        _with_data(checks.selection),
        to_json=lambda rows, _: codec.encode(codec.pack_rows(rows)),
        from_json=lambda wire, _: codec.unpack_rows(codec.decode(wire)),
    )
    color = Checked(lambda _, value: value)
    hover = Checked(lambda _, value: value)
    overlay = Checked(_with_data(checks.overlay))
    theme = _plain(lambda value: str(choice("theme", value, ("auto", "light", "dark"))))
    searching = synced(_with_data(checks.searching))
    finding: Checked[int | None] = synced(lambda tour, value: checks.finding(tour.findings, value))
    findings: Checked[Findings | None] = Checked()
    in_slice: Checked[Any] = Checked()
    value: Checked[float | None] = Checked()
    result: Checked[Pursuit] = Checked()

    _about: Checked[payloads.About] = synced()
    _cloud: Checked[payloads.Cloud | None] = synced()
    _overlay: Checked[payloads.Cloud | None] = synced()
    _legend: Checked[payloads.Legend] = synced()
    _timeline: Checked[payloads.Timeline] = synced()
    _rest: Checked[payloads.Rest] = synced()
    _probe: Checked[payloads.Probe | None] = synced()
    _progress: Checked[payloads.Progress | None] = synced()
    _answer: Checked[payloads.Answer | None] = synced()
    _findings: Checked[payloads.Cards | None] = synced()
    _job: Checked[payloads.Job | None] = synced()
    _choices: Checked[payloads.Choices] = synced()
    _remark: Checked[str] = synced()
    _advice: Checked[tuple[str, ...]] = synced()
    _prediction: Checked[payloads.Prediction | None] = synced()
    _mistakes: Checked[payloads.Mistakes | None] = synced()
    _can_return = Bool(False).tag(sync=True)
    _testing = Bool(False).tag(sync=True)
    _dark_page = Bool(None, allow_none=True).tag(sync=True)
    _shown = Bool(False).tag(sync=True)
    _orders_given = Int(0).tag(sync=True)
    _orders_seen = Int(0).tag(sync=True)

    _open_builder: PayloadBuilder | None = None
    _said_at: Floats | None = None

    @property
    def _builder(self) -> PayloadBuilder:
        if self._open_builder is None:
            raise SettingError("This tour is closed. Make a new one: SliceTour(tour.result).")
        return self._open_builder

    def _set(self, **values: Any) -> None:
        for name, value in values.items():
            self.set_trait(name, value)

    def _say(self, text: str, *, failed: bool = False) -> None:
        self._said_at = self.basis  # words about one plane go when the tour leaves it
        self._set(_answer=payloads.Answer(text=text, failed=failed, p_value=None, of_finding=False))

    def _check_spelling(self, name: str) -> None:
        if name.startswith("_") or hasattr(type(self), name):
            return
        if meant := suggestion(name, [known for known in self.trait_names() if not known.startswith("_")]):
            raise AttributeError(f"A tour has no attribute {name!r}.{meant}")


SYNCED = sorted(set(TourTraits.class_trait_names(sync=True)) - set(anywidget.AnyWidget.class_trait_names()))
