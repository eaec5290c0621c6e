"""Arrays cross the wire flat, as {dtype, data}; js/state/codec.js is the other half."""

from dataclasses import is_dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._types import Ints, Mask

# Values by the names of their traits, or a message from the browser.
Message: TypeAlias = dict[str, Any]
# Those that the browser reads.
_TYPES = "uint8", "uint16", "uint32", "float32", "float64"


def encode(value: Any, _widget: object = None, buffers: list[memoryview] | None = None) -> Any:
    """With `buffers`, an array's bytes are added to them, and its `data` is their position."""
    if isinstance(value, np.ndarray):
        value = value if value.dtype.name in _TYPES else value.astype(np.float64)
        data = (
            np.ascontiguousarray(value, dtype=value.dtype.newbyteorder("<")).reshape(-1).view(np.uint8).data
        )
        if buffers is not None:
            buffers.append(data)
        return {"dtype": value.dtype.name, "data": data if buffers is None else len(buffers) - 1}
    if is_dataclass(value):  # a mark, or what holds marks
        value = {"type": type(value).__name__, **vars(value)}
    if isinstance(value, dict):
        return {key: encode(item, buffers=buffers) for key, item in value.items()}
    return [encode(item, buffers=buffers) for item in value] if isinstance(value, tuple | list) else value


def encode_payload(payload: Any, _widget: object = None) -> Message:
    """All bytes go in one list that is always there, since a payload's shape changes.

    nbclient keeps the path of every buffer that was ever sent, and a page fails to load any widget if
    one of those paths now leads through null.
    """
    buffers: list[memoryview] = []
    return {"payload": encode(payload, buffers=buffers), "buffers": buffers}


def decode(wire: Message, _widget: object = None) -> NDArray[Any]:
    return np.frombuffer(wire["data"], dtype=np.dtype(wire["dtype"]).newbyteorder("<"))


def whole(numbers: Ints) -> NDArray[Any]:
    """In the smallest type. Past 32 bits that is float64, since JavaScript's wider integers do not mix."""
    smallest = np.min_scalar_type(int(numbers.max(initial=0)))
    return numbers.astype(smallest if smallest.itemsize <= 4 else np.float64)


def bits(mask: Mask) -> NDArray[np.uint8]:
    return np.packbits(mask, bitorder="little")


def pack_rows(rows: Ints) -> NDArray[np.uint8]:
    """Rising positions as their gaps, seven bits to a byte; the top bit says that more follow."""
    gaps = np.diff(rows, prepend=0)
    places = max(1, -(-int(gaps.max(initial=0)).bit_length() // 7))
    remaining = gaps[:, None] >> 7 * np.arange(places)
    used = remaining > 0
    used[:, 0] = True
    packed: NDArray[np.uint8] = ((remaining & 127) | (remaining > 127) << 7)[used].astype(np.uint8)
    return packed


def unpack_rows(packed: NDArray[np.uint8]) -> Ints:
    ends = np.flatnonzero(packed < 128)
    lengths = np.diff(ends, prepend=-1)
    places = np.arange(len(packed)) - np.repeat(ends - lengths + 1, lengths)
    rows: Ints = np.cumsum((packed & 127).astype(np.int64) << 7 * places)[ends]
    return rows
