"""Random numbers for kernels, the same on every processor."""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from cellplan_services.kernels.inner import inlined

Dice = Annotated[NDArray[np.uint64], 1]
"""The state of a random number generator: one word."""


def new_dice(*seeds: int) -> Dice:
    return np.random.SeedSequence(seeds).generate_state(1, np.uint64).astype(np.uint64)


@inlined
def uniform(dice: Dice) -> float:
    """A number above 0 and below 1, by the SplitMix64 generator."""
    dice[0] += np.uint64(0x9E3779B97F4A7C15)
    word = dice[0]
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return (float(np.int64(word >> np.uint64(12))) + 0.5) / 2**52


@inlined
def below(dice: Dice, count: int) -> int:
    """A whole number from 0 to count - 1."""
    return int(uniform(dice) * count)


@inlined
def other_than(dice: Dice, count: int, taken: int) -> int:
    """A whole number from 0 to count - 1, but not `taken`."""
    drawn = below(dice, count - 1)
    return drawn + (drawn >= taken)
