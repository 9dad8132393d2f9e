"""A plan's machines as an ERP's work centres: one for each machine type in each cell.

A work centre keeps its name when its machines move, so that routings need not change with it.
"""

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from cellplan import Machine, Plan, Plant
from cellplan.report._xlsx import Sheet, Value
from cellplan.tables._apply.work.parts import machines_of
from cellplan.tables._values.names import as_typed

_HEADER = (
    *("from_period", "work_centre", "machine", "kind", "cell", "member"),
    *("copies", "hours", "old_cell", "change"),
)
_NO_CELL = ""  # The place of shared machines and vendors.
_Places = Counter[str]  # Copies by cell.


class WorkCentre(NamedTuple):
    name: str
    hours: float | None
    copies: Mapping[str, int]  # By the pool's member. Those that are no member's are under "".


class _Copy(NamedTuple):
    member: str
    cell: str | None  # None while it is not on the floor.


class WorkCentres:
    """`read` is the plant as its tables had it, before any machines were pooled."""

    def __init__(self, plan: Plan, read: Plant) -> None:
        self._plan = plan
        self.types = {machine.name: machine for machine in (plan.plant or read).machines}
        self._today = _today(read, self.types)
        self._on_hand = {machine.name: machine.available for machine in read.machines}
        self._taken = set(map(as_typed, (*self._today, *self.types)))
        # By period and machine type, and then by cell.
        self.at: dict[tuple[str, str], dict[str, WorkCentre]] = defaultdict(dict)
        self._moves: dict[tuple[str, str], list[tuple[str | None, str | None]]] = defaultdict(list)
        for move in plan.moves:
            self._moves[move.period, move.machine] += [(move.from_cell, move.to_cell)] * move.count
        for machine, periods in sorted(self._loads().items()):
            self._follow(machine, periods)

    def sheet(self) -> Sheet:
        return Sheet(_HEADER, list(self._rows()))

    def _loads(self) -> dict[str, dict[str, dict[str, tuple[int, float | None]]]]:
        """Copies and hours, by machine type, period and cell."""
        periods = [each.period for each in self._plan.periods]
        loads: dict[str, dict[str, dict[str, tuple[int, float | None]]]]
        loads = defaultdict(lambda: {period: {} for period in periods})
        for own in self._plan.machine_loads:
            if own.count or own.hours_run:
                loads[own.machine][own.period][own.cell] = own.count, own.hours_run
        for each in self._plan.shared_loads:
            loads[each.machine][each.period][_NO_CELL] = each.count, each.hours_required
        for vendor in (each.name for each in self.types.values() if each.kind == "outside"):
            loads[vendor] = {period: {_NO_CELL: (0, None)} for period in periods}
        return loads

    def _follow(
        self, machine: str, periods: Mapping[str, Mapping[str, tuple[int, float | None]]]
    ) -> None:
        copies = self._members(machine)
        members, known = list(dict.fromkeys(copy.member for copy in copies)), [machine]
        today = {*self._today.get(machine, ()), *(copy.cell for copy in copies)}
        names: dict[str, str] = {}
        for period, loads in periods.items():
            names = {cell: name for cell, name in names.items() if cell in loads}
            counts = Counter({cell: count for cell, (count, _) in loads.items()})
            if members:
                copies = _placed(copies, counts, self._moves[period, machine])
            # The ERP's own name goes with the member that has it, or else where it changes the
            # fewest routings.
            homes = {copy.cell for copy in copies if copy.member == machine}
            ranks = {c: (c not in homes, c not in today, -(loads[c][1] or 0)) for c in loads}
            for cell in sorted(loads, key=ranks.__getitem__):
                if cell not in names:
                    if len(known) == len(names):
                        known.append(self._new_name(machine))
                    names[cell] = next(name for name in known if name not in names.values())
            for cell, (count, hours) in loads.items():
                own = Counter(copy.member for copy in copies if copy.cell == cell)
                if not count:  # A vendor has no copies, but may have members.
                    own = Counter(dict.fromkeys(members if hours is None else (), 0))
                self.at[period, machine][cell] = WorkCentre(names[cell], hours, own or {"": count})

    def _members(self, machine: str) -> list[_Copy]:
        """A pool's copies. None, if they stand in several cells and it is not known which where."""
        members = self.types.get(machine, Machine(machine)).members
        if members and machine not in members and (places := self._today.get(machine)):
            unplaced = [member for member in members if not self._today[member]]
            if len(places) > 1 or 0 < places.total() < len(unplaced):
                return []
            self._today |= {member: Counter(list(places)) for member in unplaced}
            del self._today[machine]
        copies = []
        for member in members:
            cells: list[str | None] = [*self._today[member].elements()]
            spare = (self._on_hand.get(member) or 1) - len(cells)
            copies += [_Copy(member, cell) for cell in cells + [None] * spare]
        return copies

    def _new_name(self, machine: str) -> str:
        names = (f"{machine}-{n}" for n in itertools.count(2))
        name = next(name for name in names if as_typed(name) not in self._taken)
        self._taken.add(as_typed(name))
        return name

    def _rows(self) -> Iterator[Sequence[Value]]:
        """The ERP knows a pool's member by its own name, and all else by the work centre's."""
        before = dict(self._today)
        owners = {name: (name, name, "") for name in before}  # Work centre, type and member.
        owners |= {m: (t.name, t.name, m) for t in self.types.values() for m in t.members}
        by_period: dict[str, list[tuple[str, str, WorkCentre]]] = defaultdict(list)
        for (period, machine), centres in self.at.items():
            by_period[period] += [(machine, *each) for each in centres.items()]
        for period in (each.period for each in self._plan.periods):
            now: dict[str, _Places] = defaultdict(Counter)
            for _, cell, centre in by_period[period]:
                for member, count in centre.copies.items():
                    now[member or centre.name][cell] += count
            for machine, cell, (name, hours, copies) in by_period[period]:
                kind = self.types.get(machine, Machine(machine)).kind or "movable"
                for member, count in copies.items():
                    own = member or name
                    owners[own] = name, machine, member
                    part = hours * (count / sum(copies.values())) if hours and count else hours
                    figures = (None, None) if hours is None else (count, part)
                    lead = period, name, machine, kind, cell or None, member or None
                    yield *lead, *figures, *_change(cell, before.get(own), now[own])
            for own in (own for own, places in before.items() if places and own not in now):
                name, machine, member = owners[own]
                gone = period, name, machine, None, None, member or None
                yield *gone, 0, 0.0, next(iter(before[own])) or None, "closed"
            before = dict.fromkeys(before, _Places()) | now


def _today(read: Plant, types: Mapping[str, Machine]) -> dict[str, _Places]:
    """Where the copies stand, for every name that the ERP knows."""
    members = (member for machine in types.values() for member in machine.members)
    today = {name: _Places() for name in (*machines_of(read.parts), *members)}
    for row in read.layout:
        today.setdefault(row.machine, _Places()).update({row.cell: row.count or 0})
    today = {name: +places for name, places in today.items()}
    for machine in read.machines:
        places = today.setdefault(machine.name, _Places())
        if machine.kind in ("shared", "outside"):
            today[machine.name] = Counter({_NO_CELL: machine.available or places.total()})
    return today


def _placed(
    copies: Sequence[_Copy], counts: _Places, moves: Sequence[tuple[str | None, str | None]]
) -> list[_Copy]:
    """As many as can stay where they are. The others go as the plan's moves do."""
    room, placed, free = counts.copy(), [], []
    for copy in copies:
        if copy.cell is not None and room[copy.cell]:
            room[copy.cell] -= 1
            placed.append(copy)
        else:
            free.append(copy)
    left = list(moves)
    for cell in room.elements():
        free.sort(key=lambda copy: ((copy.cell, cell) not in left, copy.cell is None))
        copy = free.pop(0) if free else _Copy("", None)
        if (copy.cell, cell) in left:
            left.remove((copy.cell, cell))
        placed.append(_Copy(copy.member, cell))
    return placed + [_Copy(copy.member, None) for copy in free]


def _change(cell: str, before: _Places | None, now: _Places) -> tuple[str | None, str | None]:
    """The cell that it stood in, and a word if anything differs."""
    if not before:
        return None, "new" if before is None else "placed"
    if cell not in before:
        return next(iter(before - now or before)) or None, "moved"
    is_same = not before.total() or not now.total() or before == now
    return cell or None, None if is_same else "copies"
