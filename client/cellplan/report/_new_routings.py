"""Each operation's old and new work centres, in the periods in which they change."""

import functools
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence, Set
from typing import NamedTuple

from cellplan import Alternative, MachineLoad, Operation, Part, Plan, Plant, Route, Variant
from cellplan._model.routings import routings
from cellplan.report._work_centres import WorkCentres
from cellplan.report._xlsx import Sheet, Value

_HEADER = (
    *("from_period", "part", "variant", "operation", "old_work_centre", "new_work_centre"),
    *("member", "share", "minutes", "basis", "change"),
)
_DIGITS = 9  # Of a share. What lies beyond is the solver's rounding, and no change.


class _Way(NamedTuple):
    """Where a share of an operation's pieces goes. With no machine type, to no work centre."""

    machine: str
    cell: str
    share: float
    basis: str


class _Target(NamedTuple):
    work_centre: str | None
    member: str | None
    share: float
    machine: str
    basis: str


class _Targets(NamedTuple):
    each: Sequence[_Target]
    places: Set[str | None]  # As the ERP knows them: a pool's member, or else the work centre.


_Ways = Sequence[Sequence[_Way]]  # By operation.


class NewRoutings:
    """`read` is the plant as its tables had it, before any machines were pooled."""

    def __init__(self, plan: Plan, read: Plant, centres: WorkCentres) -> None:
        self._plan, self._centres = plan, centres
        self._read = {part.name: part for part in read.parts}
        self._pool_of = {m: pool.name for pool in centres.types.values() for m in pool.members}
        self._routes: dict[tuple[str, str, str], list[Route]] = defaultdict(list)
        for route in plan.routes:
            self._routes[route.part, route.variant, route.period].append(route)
        self._unmade = {(u.part, u.variant, u.period): u.pieces for u in plan.unmade}
        self._cell_of = {(p, e.period): e.cell for e in plan.schedule for p in e.parts}
        self._loads: dict[tuple[str, str], dict[str, MachineLoad]] = defaultdict(dict)
        for load in plan.machine_loads:
            self._loads[load.period, load.machine][load.cell] = load
        self._in_family = functools.cache(self._in_family_afresh)

    def sheet(self) -> Sheet:
        parts = self._plan.plant.parts if self._plan.plant else ()
        rows = [row for part in parts for pair in self._pairs(part) for row in self._rows(*pair)]
        place: dict[Value, int] = {each.period: k for k, each in enumerate(self._plan.periods)}
        return Sheet(_HEADER, sorted(rows, key=lambda row: place[row[0]]))

    def _pairs(self, part: Part) -> Iterator[tuple[str, Variant, str]]:
        """Each routing as it was read, with the name of the variant that it was planned as.

        Pooling merges the variants that then pass the same machines.
        """
        planned, read = routings(part), self._read.get(part.name, part)
        if not planned[0].operations:
            if {self._pool_of.get(name, name) for name in read.minutes} != part.minutes.keys():
                read = part
            used = (Alternative(*each) for each in read.minutes.items() if each[1])
            yield part.name, Variant("", [Operation("", [way]) for way in used], {}), ""
            return
        stops, pairs = {each.name: self._stops(each) for each in planned}, []
        for own in routings(read):
            key = self._stops(own)
            alike = (name for name in (own.name, *stops) if stops.get(name) == key)
            pairs.append((own, next(alike, None)))
        if {name for _, name in pairs} != stops.keys():  # It was changed after it was read.
            pairs = [(each, each.name) for each in planned]
        for own, name in pairs:
            steps = (
                Operation(step.name or str(n), step.alternatives)
                for n, step in enumerate(own.operations, 1)
            )
            yield part.name, Variant(own.name, list(steps), {}), name or ""

    def _stops(self, routing: Variant) -> list[list[str]]:
        return [list(dict.fromkeys(map(self._type, op.alternatives))) for op in routing.operations]

    def _type(self, way: Alternative) -> str:
        return self._pool_of.get(way.machine, way.machine)

    def _rows(self, part: str, routing: Variant, variant: str) -> Iterator[Sequence[Value]]:
        steps = routing.operations
        olds = [tuple(way.machine for way in step.alternatives) for step in steps]
        minutes = [{self._type(w): w.minutes for w in step.alternatives[::-1]} for step in steps]
        earlier: list[_Targets | None] = [None] * len(steps)
        for period in (each.period for each in self._plan.periods):
            if self._plan.method == "flow":
                routed = zip(olds, self._routed((part, variant, period), routing), strict=False)
                found = [self._targets(period, old, ways) for old, ways in routed]
            elif cell := self._cell_of.get((part, period)):
                found = [self._in_family(period, old, cell) for old in olds]
            else:
                continue
            for n, now in enumerate(found):
                if now != (before := earlier[n]):
                    old, earlier[n] = olds[n][0], now
                    lead = period, part, routing.name or None, steps[n].name or None, old
                    change = _change(before.places if before else {old}, now)
                    for centre, member, share, machine, basis in now.each:
                        yield *lead, centre, member, share, minutes[n].get(machine), basis, change

    def _routed(self, key: tuple[str, str, str], routing: Variant) -> _Ways:
        routes, unmade = self._routes.get(key, ()), self._unmade.get(key, 0)
        if not (total := sum(route.pieces for route in routes) + unmade):
            return ()
        pieces: list[dict[tuple[str, str, str], float]]
        pieces = [defaultdict(float) for _ in routing.operations]
        # Routes of equal pieces keep their order, so that the operations' first rows go together.
        for route in sorted(routes, key=lambda route: -route.pieces):
            stops = [(stop.machine, stop.cell, "planned") for stop in route.stops]
            for own, stop in zip(pieces, stops or [("", "", "bought")] * len(pieces), strict=False):
                own[stop] += route.pieces
        return [_ways(own | {("", "", "unmade"): unmade}, total) for own in pieces]

    def _spread(self, period: str, machine: str, cell: str) -> Sequence[_Way]:
        """A family plan routes nothing. It says what each cell lacks, and what each really runs."""
        centres, loads = self._centres.at.get((period, machine), {}), self._loads[period, machine]
        if "" in centres:
            return [_Way(machine, "", 1.0, "planned")]
        own = loads.get(cell)
        if not (own and round(own.deficit_hours, _DIGITS)):
            if cell in centres:
                return [_Way(machine, cell, 1.0, "planned")]
            return [_Way(machine, next(iter(centres), ""), 1.0, "estimated")]  # It takes no time.
        lacking, sent = sum(each.deficit_hours for each in loads.values()), own.deficit_hours
        hours = {
            (machine, name, "estimated"): (name == cell) * (own.hours_required - sent)
            + sent * (each.hours_run - each.hours_required + each.deficit_hours) / lacking
            for name, each in loads.items()
        }
        nowhere = own.hours_required - sum(hours.values())
        return _ways(hours | {("", "", "unmade"): nowhere}, own.hours_required)

    def _in_family_afresh(self, period: str, old: tuple[str, ...], cell: str) -> _Targets:
        ways = self._spread(period, self._pool_of.get(old[0], old[0]), cell)
        return self._targets(period, old, ways)

    def _targets(self, period: str, old: Sequence[str], ways: Sequence[_Way]) -> _Targets:
        """`old` are the machines that the operation names, the preferred one first."""
        each = []
        for machine, cell, share, basis in ways:
            if centre := self._centres.at.get((period, machine), {}).get(cell):
                members = (
                    name for name in (*old, *centre.copies) if name and name in centre.copies
                )
                each.append(_Target(centre.name, next(members, None), share, machine, basis))
            else:
                each.append(_Target(None, None, share, "", "unmade" if machine else basis))
        is_member = old[0] in self._pool_of
        return _Targets(each, {(t.member if is_member else None) or t.work_centre for t in each})


def _ways(amounts: Mapping[tuple[str, str, str], float], total: float) -> list[_Way]:
    """The largest share first."""
    ways = (
        _Way(machine, cell, round(amount / total, _DIGITS), basis)
        for (machine, cell, basis), amount in amounts.items()
    )
    return sorted((way for way in ways if way.share > 0), key=lambda way: -way.share)


def _change(places: Set[str | None], now: _Targets) -> str | None:
    if now.places != places:
        return "split" if now.each[1:] else "moved"
    return "shares" if now.each[1:] else None
