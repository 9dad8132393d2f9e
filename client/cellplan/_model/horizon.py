"""The names of the periods that a horizon adds. The service and the reader of plans share them."""


def added_periods(last: str, horizon: int) -> list[str]:
    return [f"{last}+{n}" for n in range(1, horizon + 1)]
