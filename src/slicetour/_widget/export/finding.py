"""Which rows within a finding's outline are really its own, and how far its expected rows are known."""

import numpy as np

from ..._types import Floats, Singles
from ..payloads import Card

# The opacity of a row that is in front of the finding, or behind it.
_PASSING = 0.28


def faded(card: Card, points: Floats, basis: Floats, ink: Singles | None) -> Singles:
    """The rows' ink, with less for those that fall within the outline but are not in the finding."""
    offsets, shadow = points - card["centre"], basis.T @ card["shape"]
    flat = offsets @ basis
    within = np.einsum("ij,jk,ik->i", flat, np.linalg.inv(shadow @ shadow.T), flat) < 1
    passing = within & (np.linalg.norm(offsets @ card["matrix"].T, axis=1) >= 1)
    full = np.ones(len(points), dtype=np.float32) if ink is None else ink
    return np.where(passing, _PASSING * np.minimum(full, 1), full).astype(np.float32)


def known_radius(card: Card, anchor: Floats, basis: Floats, h: float) -> float:
    """How far from the finding, on the plane, the slice has all of its expected rows."""
    offset = card["centre"] - anchor
    depth = h + np.linalg.norm(offset - basis @ (offset @ basis))
    return float(np.sqrt(max(card["expected_reach"] ** 2 - depth**2, 0)))
