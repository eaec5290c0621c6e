"""Text, cut or wrapped to fit. js/draw/names.js shortens names in the same way."""

import re
from collections.abc import Callable, Sequence

Measure = Callable[[str], float]
_WORDS = re.compile(r"[A-Z]?[^\W\d_A-Z]+|[A-Z]+(?![a-z])|\d+|.")


def _shorten(name: str, room: float, measure: Measure) -> str:
    text = name if len(name) <= 80 else f"{name[:40]}…{name[-40:]}"
    for keep in range(min(len(name) - 1, 40), 2, -1):
        if measure(text) <= room:
            break
        tail = int(0.4 * keep)
        text = f"{name[: keep - tail]}…{name[len(name) - tail :]}"
    return text


def _what_differs(name: str, rivals: list[str], room: float, measure: Measure) -> str:
    words, others = _WORDS.findall(name), [_WORDS.findall(rival) for rival in rivals]
    own = [
        any(word not in other[k : k + 1] + other[::-1][len(words) - k - 1 :][:1] for other in others)
        for k, word in enumerate(words)
    ]
    for start in range(min(own.index(True), 20) if any(own) else 0, -1, -1):
        kept = (word if k < start or own[k] else "…" for k, word in enumerate(words))
        text = re.sub(r"[\s_.-]?…+", "…", "".join(kept))
        if measure(text) <= room:
            break
    return _shorten(text, room, measure)


def shorten_all(names: Sequence[str], room: float, measure: Measure) -> list[str]:
    """No two different names become the same text."""
    names = [" ".join(name.split()) for name in names]
    texts = [_shorten(name, room, measure) for name in names]

    def rivals(k: int) -> list[str]:
        alike = (name for name, text in zip(names, texts, strict=True) if text == texts[k])
        return [name for name in alike if name != names[k] != texts[k]]

    texts = [
        _what_differs(name, rivals(k), room, measure) if rivals(k) else texts[k]
        for k, name in enumerate(names)
    ]
    return [
        f"{_shorten(name, room - measure(f' #{k + 1}'), measure)} #{k + 1}" if rivals(k) else texts[k]
        for k, name in enumerate(names)
    ]


def wrap(text: str, room: float, measure: Measure, most: int) -> list[str]:
    lines: list[str] = []
    for word in text.split():
        if lines and measure(f"{lines[-1]} {word}") <= room:
            lines[-1] += f" {word}"
        elif len(lines) < most:
            lines.append(_shorten(word, room, measure))
        else:
            return [*lines[:-1], f"{lines[-1].rpartition(' ')[0]} …"]
    return lines
