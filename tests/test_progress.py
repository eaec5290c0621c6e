"""The bar says what is being done, and when the time goes to the compiler."""

import gc
import time

import numba
import pytest

from slicetour import _jit, _progress


def test_a_share_has_words_and_no_rate(monkeypatch, capsys):
    monkeypatch.setattr(_progress, "_DELAY_SECONDS", 0)
    with _progress.share_bar("Discovering", shown=True) as report:
        time.sleep(0.11)  # a bar is redrawn ten times a second
        numba.njit(lambda x: x + 1)(1)
        time.sleep(0.11)
        report(0.42, "testing places")
    *earlier, last = [line for line in capsys.readouterr().err.split("\r") if line.strip()]
    assert any("compiling" in line for line in earlier)
    assert last.startswith("Discovering:  42%")
    assert last.strip().endswith("testing places")
    assert "/s" not in "".join([*earlier, last])


def test_short_or_hidden_work_prints_nothing(monkeypatch, capsys):
    for delay, shown in ((60, True), (0, False)):
        monkeypatch.setattr(_progress, "_DELAY_SECONDS", delay)
        with _progress.share_bar("Discovering", shown=shown) as report:
            report(0.5, "testing places")
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize("was_on", [True, False])
def test_the_garbage_collector_is_left_as_it_was_found(was_on):
    (gc.enable if was_on else gc.disable)()
    try:
        with pytest.raises(KeyboardInterrupt), _jit.loading_kernels():
            assert not gc.isenabled()
            raise KeyboardInterrupt
        assert gc.isenabled() == was_on
    finally:
        gc.enable()
