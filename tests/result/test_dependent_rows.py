"""The test on Markov chains. benchmarks/weights_and_chains.py measures its false alarms."""

import numpy as np
import pytest

from benchmarks.weights_and_chains import metropolis
from slicetour import pursue

CENTRES = np.eye(3)[:2]


def test_a_slow_chain_is_noise_only_because_whole_blocks_are_held_out(monkeypatch):
    draws = metropolis(np.random.default_rng(0), (1_500, 4, 3), 0.3, CENTRES[:0])
    assert pursue(draws, search=None).significance().p_value > 0.05
    monkeypatch.setattr("slicetour._result.symmetry_test.blocks_of", lambda sample: None)
    assert pursue(draws, search=None).significance().p_value < 0.05


@pytest.mark.parametrize("anchor", [None, [0.1, 0.1, 0]])
def test_holes_in_chains_are_real(anchor):
    draws = metropolis(np.random.default_rng(0), (2_000, 10, 3), 1, CENTRES)
    test = pursue(draws, search=None, anchor=anchor).significance()
    assert test.p_value < 0.01
    assert "The test allows for it" in test.cautions[-1]
