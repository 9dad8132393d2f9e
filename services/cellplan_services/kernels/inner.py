"""Marks the functions that kernels call. In this process they stay plain Python."""

from collections.abc import Callable
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])

# For the compiler: all that kernels may call, with its Python source and whether to inline it.
CALLABLE: list[tuple[Any, Callable[..., Any], bool]] = []


def inlined(function: Function) -> Function:
    """For a function that only kernels call. It is copied into each."""
    CALLABLE.append((function, function, True))
    return function


def called(function: Function) -> Function:
    """For a function that only kernels call, and that is too long to copy into each."""
    CALLABLE.append((function, function, False))
    return function
