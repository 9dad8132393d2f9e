"""Small pieces of the sentences that the SDK and the command write."""

from collections.abc import Iterable, Sequence

_MOST_NAMED = 5
_LONGEST_QUOTE = 60


def number(value: float) -> str:
    """Money, hours or pieces, as exactly as a reader needs them."""
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value + 0:.2f}".rstrip("0").rstrip(".")


def brief(value: float, digits: int = 3) -> str:
    """A number in few characters, such as 12.3k."""
    value = float(f"{value:.{digits}g}")
    for size, suffix in ((1e9, "G"), (1e6, "M"), (1e3, "k")):
        if abs(value) >= size:
            return f"{value / size:g}{suffix}"
    return f"{value:g}"


def hours(value: float) -> str:
    return f"{value:,.0f} h" if value >= 10 else f"{value:.1f} h" if value >= 0.1 else "<0.1 h"


def measured(value: float) -> str:
    """A simulated figure, to no more digits than it deserves."""
    return f"{value:,.{0 if value >= 99.95 or not value else 1 if value >= 0.995 else 2}f}"


def percent(share: float) -> str:
    return f"{100 * share:.1f} %"


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def joined(items: Sequence[str]) -> str:
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else "".join(items)


def quoted(text: str) -> str:
    return f'"{text}"' if len(text) <= _LONGEST_QUOTE else f'"{text[:_LONGEST_QUOTE]}..."'


def some(items: Iterable[object], most: int = _MOST_NAMED) -> str:
    """The first few of a list, for a message. Text is put in quotes."""
    shown = [quoted(item) if isinstance(item, str) else str(item) for item in items]
    rest = f" and {len(shown) - most:,} more" if len(shown) > most else ""
    return ", ".join(shown[:most]) + rest
