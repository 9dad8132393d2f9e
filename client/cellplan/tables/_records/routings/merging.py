"""Makes each part's one route from the steps of all its orders, keeping every machine's hours."""

import dataclasses
import itertools
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from cellplan._model.plant import Alternative, Operation, Part
from cellplan._wording import counted, some
from cellplan.tables._columns.alike_rows import first_alike
from cellplan.tables._columns.numbers import without_noise
from cellplan.tables._records.repeats.outcome import Repeats
from cellplan.tables._records.repeats.settling import settle_repeats
from cellplan.tables._records.steps import Steps
from cellplan.tables._schemas import WORKLIST
from cellplan.tables._spelling.steps import step_number

Routings = dict[str, Part]
# The pieces that take each way through a part's steps. A step goes by the place of its first row.
_Ways = dict[tuple[int, ...], float]

# A step that fewer pieces take is counted with another on its machine, if there is one.
_RARE = 0.25


def merge_routes(steps: Steps) -> Routings:
    """The parts. Operations that the table does not name have an empty name."""
    repeats = settle_repeats(steps)
    step_of = _identify(steps, repeats)
    minutes: dict[int, float] = defaultdict(float)
    visited: dict[int, list[int]] = defaultdict(list)
    gone = repeats.copies.union(*repeats.alternatives.values())
    sequence = [n for n in steps.in_sequence() if n not in gone] if gone else steps.in_sequence()
    orders, times = steps.orders, steps.minutes
    for n in sequence:
        minutes[step := step_of[n]] += times[n]
        visited[orders[n]].append(step)

    ways: dict[str | None, _Ways] = {
        part: defaultdict(float) for part in dict.fromkeys(steps.parts)
    }
    for order, route in visited.items():
        ways[steps.parts[route[0]]][tuple(route)] += steps.pieces[order]
    others: dict[int, dict[str, tuple[float, float]]] = defaultdict(dict)
    for preferred, rows in repeats.alternatives.items():
        for n in rows:
            pieces = steps.pieces[orders[n]] or 1
            others[step_of[preferred]].setdefault(
                steps.machines[n] or "", (times[n] / pieces, times[preferred] / pieces)
            )
    merger = _Merger(
        steps,
        minutes,
        others,
        is_exact=len(minutes) == len(sequence) and set(steps.pieces.values()) <= {1},
    )
    routings = {name: merger.part(name, own) for name, own in ways.items() if name}
    merger.warn()
    return routings


def numbered_operations(part: Part) -> Part:
    """The part with its operations called 1, 2, 3, unless they have names."""
    if any(operation.name for operation in part.operations):
        return part
    operations = (Operation(str(n), o.alternatives) for n, o in enumerate(part.operations, 1))
    return dataclasses.replace(part, operations=tuple(operations))


def _identify(steps: Steps, repeats: Repeats) -> list[int]:
    columns = [steps.parts, steps.operations, steps.machines]
    if not repeats.visits:
        return first_alike(*columns)
    return first_alike(*columns, [repeats.visits.get(n, 0) for n in range(len(steps.rows))])


class _Merger:
    """`others` has each step's alternatives, with their minutes and the step's own in one order."""

    def __init__(
        self,
        steps: Steps,
        minutes: dict[int, float],
        others: Mapping[int, Mapping[str, tuple[float, float]]],
        *,
        is_exact: bool,
    ) -> None:
        self._steps, self._minutes, self._others, self._is_exact = steps, minutes, others, is_exact
        self._mixed: list[str] = []
        self._lost: list[str] = []

    def part(self, name: str, walked: _Ways) -> Part:
        machines = self._steps.machines
        ways: _Ways = defaultdict(float)
        for way, count in walked.items():
            ways[tuple(step for step in dict.fromkeys(way) if machines[step])] += count
        pieces = sum(ways.values())
        route = self._route(ways, pieces)
        if len({frozenset(way) for way in ways}) > 1:
            self._mixed.append(name)
        if not pieces and any(self._minutes[step] for step in route):
            self._lost.append(name)
        operations = tuple(
            Operation(label, tuple(self._alternatives(step, pieces or 1)))
            for step, label in zip(route, self._names(route), strict=True)
        )
        minutes: dict[str, float] = {}
        for operation in operations:
            first = operation.alternatives[0]
            time = first.minutes or 0.0
            if first.machine in minutes:
                self._steps.table.note(
                    "the times of a part's repeated visits to a machine are added up"
                )
                time = without_noise(minutes[first.machine] + time)
            minutes[first.machine] = time
        return Part(name, minutes, operations=operations)

    def warn(self) -> None:
        table = self._steps.table
        if self._mixed:
            advice = ""
            if table.schema is WORKLIST and "order" in table:
                own = table.answer_with("", part=table["order"].heading)
                advice = f" To plan each order by its own route, give {own.flag}."
            table.findings.warn(
                "mixed_routes",
                f"The orders of {counted(len(self._mixed), 'part')} take different routes: "
                f"{some(self._mixed, 3)}. Each has one route with all their steps and averaged "
                "times, so the hours are right, but trips between machines are overstated."
                + advice,
            )
        if self._lost:
            table.findings.warn(
                "no_pieces",
                f"{table.grid.place} has time but no pieces for "
                f"{counted(len(self._lost), 'part')}, "
                f"which is left out of the load: {some(self._lost)}.",
            )

    def _route(self, ways: _Ways, pieces: float) -> list[int]:
        route = list(dict.fromkeys(itertools.chain(*ways)))
        numbers = {step: step_number(self._steps.operations[step] or "") for step in route}
        if None not in numbers.values():
            return sorted(route, key=lambda step: numbers[step] or 0)
        return route if len(ways) == 1 else _in_usual_order(self._without_rare(ways, pieces))

    def _without_rare(self, ways: _Ways, pieces: float) -> _Ways:
        """A repair that one order had would otherwise be a stop for every piece."""
        machines, taken = self._steps.machines, _pieces_by_step(ways)
        usual: dict[str | None, int] = {}
        for step in taken:
            usual.setdefault(machines[step], step)
        kept = {
            s: usual[machines[s]] if count < _RARE * pieces else s for s, count in taken.items()
        }
        for step, other in kept.items():
            if other != step:
                self._minutes[other] += self._minutes[step]
        merged: _Ways = defaultdict(float)
        for way, count in ways.items():
            own = (kept[step] for step in way if kept[step] == step or kept[step] not in way)
            merged[tuple(dict.fromkeys(own))] += count
        return merged

    def _names(self, route: Sequence[int]) -> Iterator[str]:
        names = [self._steps.operations[step] or "" for step in route]
        if not any(names) or len(set(names) - {""}) == len(names):
            yield from names
            return
        used: set[str] = set()
        for place, name in enumerate(names, 1):
            options = (f"{name or place} ({n})" for n in itertools.count(2))
            unique = next(
                o for o in itertools.chain([name or str(place)], options) if o not in used
            )
            used.add(unique)
            yield unique

    def _alternatives(self, step: int, pieces: float) -> Iterator[Alternative]:
        minutes = self._minutes[step]
        own = minutes if self._is_exact else without_noise(minutes / pieces)
        yield Alternative(self._steps.machines[step] or "", own)
        for machine, (time, beside) in self._others.get(step, {}).items():
            scaled = time * own / beside if beside else time
            yield Alternative(machine, time if self._is_exact else without_noise(scaled))


def _pieces_by_step(ways: _Ways) -> dict[int, float]:
    """The most taken first."""
    taken: dict[int, float] = defaultdict(float)
    for way, pieces in ways.items():
        for step in way:
            taken[step] += pieces
    return dict(sorted(taken.items(), key=lambda entry: -entry[1]))


def _in_usual_order(ways: _Ways) -> list[int]:
    """Put each step, the most taken first, where most pieces have it among those already placed."""
    before: dict[tuple[int, int], float] = defaultdict(float)
    taken = _pieces_by_step(ways)
    usual: dict[int, float] = defaultdict(float)
    for way, pieces in ways.items():
        for pair in itertools.combinations(way, 2):
            before[pair] += pieces or 1
        for n, step in enumerate(way):
            usual[step] += (n + 0.5) / len(way) * pieces / (taken[step] or 1)
    route: list[int] = []
    for step in taken:
        # Steps that no order has together go by how far along their orders they come.
        gains = (
            before.get((other, step), 0) - before.get((step, other), 0)
            or 1e-9 * (usual[step] - usual[other])
            for other in route
        )
        scores = list(itertools.accumulate(gains, initial=0.0))
        route.insert(scores.index(max(scores)), step)
    return route
