"""Argument checks whose errors name the cause and the cure."""

import difflib
import enum
import functools
import inspect
import math
import numbers
import sys
import warnings
from collections.abc import Callable, Collection, Iterable
from typing import Any, ParamSpec, TypeVar

import numpy as np

from ._types import Floats, Seed

Option = TypeVar("Option")
Parameters = ParamSpec("Parameters")


class Default(enum.Enum):
    """Stands for a keyword that was not given, where None has a meaning of its own."""

    DEFAULT = "<default>"

    def __repr__(self) -> str:
        return self.value


DEFAULT = Default.DEFAULT

# What tourr and scikit-learn call our options.
_ELSEWHERE = {
    "random_state": "seed",
    "v_rel": "h",
    "thickness": "h",
    "power": "q",
    "n_components": "components",
}


def suggestion(word: object, options: Iterable[object]) -> str:
    """A sentence that offers the closest option, or nothing."""
    by_text = {str(option).lower(): option for option in options}
    close = difflib.get_close_matches(str(word).lower(), by_text, n=1)
    return f" Did you mean {by_text[close[0]]!r}?" if close else ""


def listing(items: Iterable[object], most: int = 12) -> str:
    """Items in quotes, cut short when there are many."""
    shown = [repr(item) for item in items]
    rest = f" and {len(shown) - most:,} more" if len(shown) > most else ""
    return ", ".join(shown[:most]) + rest


def printable(text: str) -> str:
    """With escapes for what standard output cannot encode, such as Greek in a Windows code page."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, "backslashreplace").decode(encoding)


def choice(name: str, value: Option, options: Collection[object]) -> Option:
    if (value is None or isinstance(value, str)) and value in options:
        return value
    raise ValueError(
        f"{name}={value!r} is not an option: use one of {listing(options)}.{suggestion(value, options)}"
    )


def finite(name: str, value: object) -> float:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, not {value!r}.")
    if not math.isfinite(value):
        raise ValueError(f"{name} must be a finite number, not {value!r}.")
    return float(value)


def positive(name: str, value: object) -> float:
    number = finite(name, value)
    if number <= 0:
        raise ValueError(f"{name} must be positive, but it is {number:g}. Give a number greater than 0.")
    return number


def count(name: str, value: object, minimum: int = 1) -> int:
    number = finite(name, value)
    if not number.is_integer() or number < minimum:
        raise ValueError(f"{name} must be a whole number of at least {minimum}, not {value!r}.")
    return int(number)


def floats(name: str, value: object) -> Floats:
    """A float64 copy of finite numbers."""
    try:
        array = np.array(value, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise TypeError(f"{name} must hold numbers only, in rows of equal length ({error}).") from None
    if not np.isfinite(array).all():
        raise ValueError(f"{name} contains NaN or infinity. Give finite numbers.")
    return array


def point(name: str, value: object, p: int) -> Floats:
    array = floats(name, value)
    if array.shape not in ((p,), (1, p)):
        raise ValueError(f"{name} has shape {array.shape}. Give one number for each of the {p} columns.")
    return array.reshape(p)


def generator(seed: Seed) -> np.random.Generator:
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise ValueError(
            f"seed must be a whole number of at least 0, a Generator or None, not {seed!r}."
        ) from None


def reject_unknown(function: str, given: Iterable[str], known: Collection[str]) -> None:
    for keyword in given:
        if keyword not in known:
            meant = _ELSEWHERE.get(keyword)
            cure = (
                suggestion(meant if meant in known else keyword, known)
                or f" It takes {listing(sorted(known), most=50)}."
            )
            raise TypeError(f"{function}() has no option {keyword!r}.{cure}")


def suggests_keywords(function: Callable[Parameters, Option]) -> Callable[Parameters, Option]:
    """Answer a misspelt keyword with the right one, with no `**keywords` in the signature."""
    known = inspect.signature(function).parameters.keys() - {"self"}

    @functools.wraps(function)
    def checked(*arguments: Parameters.args, **keywords: Parameters.kwargs) -> Option:
        reject_unknown(function.__qualname__.removesuffix(".__init__"), keywords, known)
        return function(*arguments, **keywords)

    return checked


def given_keywords(function: Callable[..., object], arguments: dict[str, Any]) -> dict[str, Any]:
    """Of a function's `locals()`, the keyword-only arguments that are not at their defaults."""
    defaults = inspect.unwrap(function).__kwdefaults__
    return {name: arguments[name] for name, default in defaults.items() if arguments[name] is not default}


def warn(message: str) -> None:
    """Warn at the user's own line, however deep in the package the cause is."""
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__name__", "").partition(".")[0] == "slicetour":
        level, frame = level + 1, frame.f_back
    warnings.warn(message, UserWarning, stacklevel=level)
