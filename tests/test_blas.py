"""A search borrows BLAS's setting, and gives it back."""

import numpy as np
from threadpoolctl import threadpool_info, threadpool_limits

from slicetour import discover
from slicetour._blas import one_blas_thread


def fewest_threads():
    return min(each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas")


def test_searches_that_overlap_restore_the_setting_when_the_last_ends():
    first, second = one_blas_thread(), one_blas_thread()
    with threadpool_limits(2, "blas"):
        first.__enter__()
        second.__enter__()
        first.__exit__(None, None, None)
        assert fewest_threads() == 1
        second.__exit__(None, None, None)
        assert fewest_threads() == 2
        discover(np.random.default_rng(0).standard_normal((300, 3)), seed=0)
        assert fewest_threads() == 2
