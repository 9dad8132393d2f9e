"""Warns of data that is valid but probably not what was meant."""

import re
import statistics
from collections import defaultdict
from collections.abc import Iterable, Iterator

from cellplan._model.common import Notice
from cellplan._model.plant import Plant
from cellplan._wording import counted, quoted, some
from cellplan.tables._apply.work.parts import machines_of
from cellplan.tables._values.names import likeness

# Hours taken for minutes are out by 60, and a misread thousands mark by 1000. Real times on one
# machine differ by a factor of ten often enough.
_OUT_OF_LINE = 40
_ENOUGH_TIMES = 4
_MOST_TIMES_NAMED = 3
_ROUNDED_NUMBER = re.compile(r"\d[.,]\d+E\+\d\d")


def likely_mistakes(plant: Plant, *, judge_times: bool) -> Iterator[Notice]:
    used = machines_of(plant.parts)
    idle = [part.name for part in plant.parts if not any(part.demand.values())]
    if idle and plant.periods:
        yield Notice("no_demand", f"No demand for {counted(len(idle), 'part')}: {some(idle)}.")
    if unused := [machine.name for machine in plant.machines if machine.name not in used]:
        message = f"No routing uses {counted(len(unused), 'machine')}: {some(unused)}."
        yield Notice("unused_machine", message)
    if judge_times:
        yield from _times_out_of_line(plant)
    yield from _doubtful_names("parts", (part.name for part in plant.parts))
    yield from _doubtful_names("machines", used)
    yield from _doubtful_names("cells", dict.fromkeys(place.cell for place in plant.layout))


def _times_out_of_line(plant: Plant) -> Iterator[Notice]:
    times: dict[str, dict[str, float]] = defaultdict(dict)
    # The mean time on a machine that few of a part's pieces visit is out of line by its nature.
    for part in (part for part in plant.parts if not part.variants):
        for machine, minutes in part.minutes.items():
            if minutes > 0:
                times[machine][part.name] = minutes
    everywhere = [minutes for by_part in times.values() for minutes in by_part.values()]
    if len(everywhere) < _ENOUGH_TIMES:
        return
    overall, odd = statistics.median(everywhere), []
    for machine, by_part in times.items():
        usual = statistics.median(by_part.values()) if len(by_part) >= _ENOUGH_TIMES else overall
        for name, minutes in by_part.items():
            if (factor := max(minutes / usual, usual / minutes)) > _OUT_OF_LINE:
                odd.append((factor, name, machine, minutes, usual))
    if odd:
        worst = "; ".join(
            f"{quoted(name)} takes {minutes:,.6g} minutes on {quoted(machine)}, where {usual:,.3g} "
            "is usual"
            for _, name, machine, minutes, usual in sorted(odd, reverse=True)[:_MOST_TIMES_NAMED]
        )
        yield Notice(
            "odd_time", f"Check the unit of {counted(len(odd), 'time')} far out of line: {worst}."
        )


def _doubtful_names(kind: str, names: Iterable[str]) -> Iterator[Notice]:
    first: dict[str, str] = {}
    lookalikes, rounded = [], []
    for name in names:
        if (lookalike := first.setdefault(likeness(name), name)) != name:
            lookalikes.append((lookalike, name))
        if _ROUNDED_NUMBER.fullmatch(name):
            rounded.append(name)
    if lookalikes:
        others = f", as are {counted(len(lookalikes) - 1, 'more pair')}" if lookalikes[1:] else ""
        pair = " and ".join(map(quoted, lookalikes[0]))
        yield Notice("similar_names", f"{pair} look alike but are taken as two {kind}{others}.")
    if rounded:
        yield Notice(
            "rounded_names",
            f"A spreadsheet seems to have rounded the numbers of {kind}, which can merge them: "
            f"{some(rounded)}. Export them again, as text.",
        )
