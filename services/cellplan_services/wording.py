"""Small pieces of the sentences that the services write."""

from collections.abc import Iterable


def quoted(name: str) -> str:
    return f'"{name}"' if len(name) <= 80 else f'"{name[:77]}..."'


def listed(names: Iterable[str], most: int = 5) -> str:
    """The names in quotes, with a count in place of all but the first few."""
    return joined([quoted(name) for name in names], most)


def joined(items: list[str], most: int = 5) -> str:
    if len(items) > most + 1:
        items = [*items[:most], f"{len(items) - most:,} more"]
    return items[0] if len(items) == 1 else f"{', '.join(items[:-1])} and {items[-1]}"


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def amount(number: float) -> str:
    return f"{number:,.2f}".rstrip("0").rstrip(".") if abs(number) >= 1 else f"{number:.3g}"


def whole(number: float) -> str:
    return f"{number:,.0f}"


def roughly(number: float) -> str:
    """To three digits, for a figure that is not known to more."""
    return whole(number) if number >= 100 else f"{number:.3g}"


def percent(share: float, decimals: int = 1) -> str:
    if 0 < 100 * share < 10**-decimals:
        return f"under {10**-decimals:g} %"
    return f"{100 * share:,.{decimals}f}".removesuffix(".0") + " %"
