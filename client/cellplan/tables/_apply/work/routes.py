"""Finds the routes that a part's orders took. Every machine keeps its hours."""

import bisect
import functools
import itertools
import operator
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from cellplan._model.plant import Alternative, Operation
from cellplan._wording import counted, hours, some
from cellplan.tables._apply.alike_rows import any_alike, first_alike
from cellplan.tables._apply.work.repeats import Repeats, settle_repeats
from cellplan.tables._apply.work.steps import Steps
from cellplan.tables._values.numerals import without_noise
from cellplan.tables._values.steps import step_number

# A share of some orders' pieces, with the steps that it takes and its part in the time of each.
_Strand = tuple[float, dict[int, float]]
# What the rows of a step add up to, by the names in `Steps` and `_Way`.
_TIMES = ("minutes", "setups", "savings")


@dataclass(slots=True, eq=False)
class _Way:
    """Orders that have the same steps. A step goes by the place of its first row in the table."""

    steps: list[int]
    pieces: float = 0.0
    lots: float = 0.0
    extra: list[int] = field(default_factory=list)  # Steps taken on from orders with no pieces.
    minutes: dict[int, float] = field(default_factory=lambda: defaultdict(float))
    setups: dict[int, float] = field(default_factory=lambda: defaultdict(float))
    savings: dict[int, float] = field(default_factory=lambda: defaultdict(float))


@dataclass(slots=True, eq=False)
class Routing:
    """One route of a part. Its operations have an empty name where the table gives none.

    Attributes:
        variant: Its name, if the table gives one.
        pieces: Those of the orders that took it.
    """

    variant: str = ""
    operations: tuple[Operation, ...] = ()
    pieces: float = 0.0
    lot_size: float | None = None


@dataclass(frozen=True, slots=True)
class Routings:
    """Each part's routes, the most taken first, and the share of each order that took each.

    Attributes:
        step_of: Each row's step, which goes by the place of its first row.
        whole_orders: Each route's orders, by their steps. Those that machines shared are left out.
    """

    by_part: dict[str, list[Routing]]
    by_order: Callable[[int], Sequence[tuple[Routing, float]]]
    counted_rows: Sequence[int]
    step_of: Sequence[int]
    whole_orders: Callable[[], Iterable[Mapping[tuple[int, ...], Sequence[int]]]]


def find_routes(steps: Steps) -> Routings:
    repeats = settle_repeats(steps)
    finder = _Finder(steps, repeats)
    by_part = {
        part: finder.routings(part, ways) for part, ways in finder.ways_by_part.items() if part
    }
    finder.warn_of_lost_time()
    return Routings(
        by_part,
        lambda order: finder.taken[finder.way_of[order]],
        finder.rows,
        finder.step_of,
        finder.whole_orders,
    )


class _Finder:
    def __init__(self, steps: Steps, repeats: Repeats) -> None:
        self._steps = steps
        gone = repeats.copies.union(*repeats.alternatives.values())
        gone.update(
            n
            for n, machine in enumerate(steps.machines if None in steps.machines else ())
            if not machine
        )
        self.rows = (
            [n for n in steps.in_sequence() if n not in gone] if gone else steps.in_sequence()
        )
        visits = (
            [[repeats.visits.get(n, 0) for n in range(len(steps.orders))]] if repeats.visits else []
        )
        self.step_of = first_alike(steps.parts, steps.operations, steps.machines, *visits)
        self._variants = (
            steps.table["variant"].names(required=False) if "variant" in steps.table else None
        )
        self.ways_by_part: dict[str | None, list[_Way]] = {
            p: [] for p in dict.fromkeys(steps.parts)
        }
        self.way_of = self._group_orders()
        self._add_times()
        self._others = self._alternatives(repeats)
        # The times of a plain routing are kept to their last digit.
        self._is_exact = steps.table.recipe.row == "step" and not any_alike(
            [self.step_of[n] for n in self.rows], [steps.orders[n] for n in self.rows]
        )
        self.taken: dict[_Way, list[tuple[Routing, float]]] = defaultdict(list)
        self._lost: dict[str, float] = {}

    def _group_orders(self) -> dict[int, _Way]:
        steps, step_of, orders = self._steps, self.step_of, self._steps.orders
        visited: dict[int, list[int]] = {order: [] for order in steps.pieces}
        for n in self.rows:
            visited[orders[n]].append(step_of[n])
        # Rows that are sorted by something else than their order are in no telling sequence.
        is_in_sequence = steps.starts or sum(map(operator.ne, orders, orders[1:])) < len(visited)
        ways: dict[object, _Way] = {}
        way_of = {}
        for order, own in visited.items():
            route = dict.fromkeys(own)
            likeness = tuple(route) if is_in_sequence else frozenset(route)
            identity = order if self._variants else likeness or steps.parts[order]
            if not (way := ways.get(identity)):
                way = ways[identity] = _Way(self._by_number(list(route)))
                self.ways_by_part[steps.parts[order]].append(way)
            way_of[order] = way
            way.pieces += steps.pieces[order]
            if lot := steps.lots.get(order):
                way.lots += steps.pieces[order] / lot
        return way_of

    def whole_orders(self) -> Iterable[Mapping[tuple[int, ...], Sequence[int]]]:
        orders = defaultdict(list)
        for order, way in self.way_of.items():
            orders[way].append(order)
        alike: dict[object, dict[tuple[int, ...], list[int]]] = defaultdict(dict)
        for way, own in orders.items():
            if way.pieces and way.steps and len(self.taken[way]) == 1:
                route = alike[self.taken[way][0][0], len(way.steps)]
                route.setdefault(tuple(way.steps), []).extend(own)
        return alike.values()

    def _by_number(self, route: list[int]) -> list[int]:
        numbers = {step: step_number(self._steps.operations[step] or "") for step in route}
        return route if None in numbers.values() else sorted(route, key=lambda s: numbers[s] or 0)

    def _add_times(self) -> None:
        steps, step_of, orders = self._steps, self.step_of, self._steps.orders
        for name in _TIMES:
            if times := getattr(steps, name):
                sums = {order: getattr(way, name) for order, way in self.way_of.items()}
                for n in self.rows:
                    sums[orders[n]][step_of[n]] += times[n]

    def _alternatives(self, repeats: Repeats) -> dict[tuple[_Way, int], dict[str, tuple[int, int]]]:
        """For a step, each other machine's row, and the step's own row in the same order."""
        steps, others = self._steps, defaultdict[tuple[_Way, int], dict[str, tuple[int, int]]](dict)
        for preferred, rows in repeats.alternatives.items():
            own = others[self.way_of[steps.orders[preferred]], self.step_of[preferred]]
            for n in rows:
                own.setdefault(steps.machines[n] or "", (n, preferred))
        return others

    def routings(self, part: str, ways: list[_Way]) -> list[Routing]:
        """Ways past the same machines in the same order are one route."""
        machines = self._steps.machines
        alike: dict[object, list[tuple[_Way, float, Mapping[int, float]]]] = defaultdict(list)
        for way in self._live(part, ways):
            for share, own in self._with_extra(way, list(self._strands(way))):
                stops = tuple((machines[s], *self._others.get((way, s), ())) for s in own)
                alike[way if self._variants else stops].append((way, share, own))
        routings = []
        for strands in alike.values():
            routings.append(routing := self._routing(strands))
            for way, share, _ in strands:
                self.taken[way].append((routing, share))
        for way in ways:  # One with no steps, or no pieces, goes along with the shortest.
            if way not in self.taken:
                self.taken[way].append((min(routings, key=lambda r: len(r.operations)), 1.0))
        return routings if self._variants else sorted(routings, key=lambda r: -r.pieces)

    def _live(self, part: str, ways: list[_Way]) -> list[_Way]:
        """The ways that have steps and pieces. They take on what the others have of either."""
        live = [way for way in ways if way.pieces and way.steps]
        if self._variants or len(live) == len(ways):
            return ways
        if not live:
            if lost := sum(sum(way.minutes.values()) for way in ways):
                self._lost[part] = lost
            return [max(ways, key=lambda way: len(way.steps))]
        machines, shortest = self._steps.machines, min(live, key=lambda way: len(way.steps))
        for idle in (way for way in ways if way not in live):
            shortest.pieces += idle.pieces
            shortest.lots += idle.lots
            for step in (step for step in idle.steps if idle.minutes[step]):
                homes = ((w, s) for w in live for s in w.steps if machines[s] == machines[step])
                way, same = next(homes, (shortest, step))
                if same not in (*way.steps, *way.extra):
                    way.extra.append(step)
                for name in _TIMES:
                    getattr(way, name)[same] += getattr(idle, name)[step]
        return live

    def _strands(self, way: _Way) -> Iterator[_Strand]:
        """Machines that share a numbered operation share its pieces, by their time."""
        names = self._steps.operations
        by_name = itertools.groupby(
            way.steps, lambda s: names[s] if step_number(names[s] or "") else s
        )
        operations = [list(own) for _, own in by_name]
        if len(operations) == len(way.steps) or self._steps.table.recipe.row == "step":
            yield 1.0, dict.fromkeys(way.steps, 1.0)
            return
        bounds = []
        for own in operations:
            sums = list(itertools.accumulate(way.minutes[step] for step in own))
            bounds.append([time / sums[-1] if sums[-1] else 1.0 for time in sums])
        for low, high in itertools.pairwise(sorted({0.0, *itertools.chain(*bounds)})):
            places = (bisect.bisect_right(own, low) for own in bounds)
            yield (
                high - low,
                {
                    own[k]: (high - low) / (upper[k] - (upper[k - 1] if k else 0))
                    for own, upper, k in zip(operations, bounds, places, strict=True)
                },
            )

    def _with_extra(self, way: _Way, strands: list[_Strand]) -> list[_Strand]:
        """One piece carries the hours of the extra steps, so that no others go that way."""
        if not way.extra:
            return strands
        (share, own), *others = strands
        one = min(1 / (way.pieces * share), 1)
        route = self._by_number([*own, *way.extra])
        longer = share * one, {step: own[step] * one if step in own else 1.0 for step in route}
        rest = share * (1 - one), {step: part * (1 - one) for step, part in own.items()}
        return [*[rest] * (one < 1), longer, *others]

    def _routing(self, strands: list[tuple[_Way, float, Mapping[int, float]]]) -> Routing:
        steps = self._steps
        pieces = sum(way.pieces * share for way, share, _ in strands)
        lots = sum(way.lots * share for way, share, _ in strands)
        lot = without_noise(pieces / lots) if lots else None
        first, _, route = strands[0]
        size = lot or steps.carried.get(self._first_order[first])
        # For each operation, the part that each strand has in it.
        operations = zip(
            *([(way, *s) for s in own.items()] for way, _, own in strands), strict=True
        )
        made = []
        for name, step, own in zip(self._names(list(route)), route, operations, strict=True):
            minutes = sum(way.minutes[s] * share for way, s, share in own) / (pieces or 1)
            setup = sum(way.setups[s] * share for way, s, share in own) / (pieces or 1)
            saving = sum(way.savings.get(s, 0) * share for way, s, share in own) / (pieces or 1)
            ways = [self._alternative(step, size, minutes, setup, saving)]
            for n, preferred in self._others.get((first, step), {}).values():
                own_pieces = steps.pieces[steps.orders[n]] or 1
                beside = steps.minutes[preferred]
                scale = minutes / beside if beside and not self._is_exact else 1 / own_pieces
                rows = steps.minutes, steps.setups, steps.savings
                ways.append(self._alternative(n, size, *(t[n] * scale if t else 0 for t in rows)))
            made.append(Operation(name, tuple(ways)))
        variant = self._variants[self._first_order[first]] if self._variants else ""
        return Routing(variant or "", tuple(made), pieces, lot)

    @functools.cached_property
    def _first_order(self) -> dict[_Way, int]:
        return {way: order for order, way in self.way_of.items()}

    def _alternative(
        self, row: int, lot: float | None, minutes: float, setup: float, saving: float
    ) -> Alternative:
        """`setup` and `saving` are the shares of one piece."""
        families, minor = self._steps.families, None
        if families and (saving or families.minors[row] is not None):
            minor = round((setup - saving) * (lot or 0), 9)
        whole = without_noise(setup * lot) if setup and lot else None
        return Alternative(
            self._steps.machines[row] or "",
            minutes if self._is_exact else without_noise(minutes),
            setup_minutes=whole,
            setup_family=families.names[row] if families else None,
            minor_setup_minutes=minor and min(minor, whole or 0),
        )

    def _names(self, route: Sequence[int]) -> Sequence[str]:
        names = [self._steps.operations[step] or "" for step in route]
        if not any(names) or len(set(names) - {""}) == len(names):
            return names
        used: dict[str, None] = {}
        for place, name in enumerate(names, 1):
            numbered = (f"{name or place} ({n})" for n in itertools.count(2))
            options = itertools.chain([name or str(place)], numbered)
            used[next(option for option in options if option not in used)] = None
        return list(used)

    def warn_of_lost_time(self) -> None:
        table, lost = self._steps.table, self._lost
        if lost:
            rows = [n for n in self.rows if self._steps.parts[n] in lost]
            table.record(rows, "no_pieces", "of a part whose orders are for no pieces")
            table.findings.warn(
                "no_pieces",
                table.frame.place(min(rows)),
                f"{table.place} has {hours(sum(lost.values()) / 60)} but no pieces for "
                f"{counted(len(lost), 'part')}, which is left out of the load: {some(lost)}.",
            )
