"""The random numbers of Borland Delphi, from which the authors of two of the papers drew their instances."""

import numpy as np

MULTIPLIER, MODULUS = 134_775_813, 2**32


def draws(count: int, top: int, skip: int = 0) -> np.ndarray:
    """Whole numbers from 1 to `top`, after `skip` earlier ones, as a program that never sets its seed gets them.

    >>> draws(4, 100).tolist(), draws(2, 100, skip=2).tolist()
    ([1, 4, 87, 21], [87, 21])
    """
    # Each step is state ← MULTIPLIER · state + 1. From 0, k steps give the sum of the multiplier's first k powers.
    factors = np.full(skip + count, MULTIPLIER, np.uint64)
    factors[:1] = 1
    states = factors.cumprod().cumsum()[skip:] % MODULUS  # Overflow is harmless: MODULUS divides 2⁶⁴.
    return (states * top // MODULUS).astype(np.int64) + 1
