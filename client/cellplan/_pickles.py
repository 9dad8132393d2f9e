"""Lets a pickle from before a class gained fields open with their defaults."""

import dataclasses
from collections.abc import Sequence
from typing import Any, TypeVar

T = TypeVar("T", bound=type[Any])


def opens_older_pickles(data_class: T) -> T:
    """A pickle lists a slotted class's values in the order of its fields, so new ones go last."""
    data_class.__setstate__ = _set_state
    return data_class


def _set_state(instance: Any, values: Sequence[object]) -> None:
    for n, field in enumerate(dataclasses.fields(instance)):
        if n < len(values):
            value = values[n]
        elif callable(field.default_factory):
            value = field.default_factory()
        else:
            value = field.default
        object.__setattr__(instance, field.name, value)
