"""The part-machine matrix, sorted into blocks."""

import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from markupsafe import Markup

from cellplan import Families, Part, Plan, Plant
from cellplan.report import _svg
from cellplan.report._labels import fitted
from cellplan.report._palette import GREY, INK, Swatch
from cellplan.report._svg import Box

_NAMED_PARTS, _NAMED_MACHINES = 110, 60
_MOST_ROWS, _MOST_MARKS = 1000, 30_000
_PITCH, _LONGEST_NAME, _UNNAMED_SIDE = 16, 150, 440  # in pixels


@dataclass(frozen=True)
class Matrix:
    picture: Markup
    parts: int
    parts_shown: int
    width: int  # in pixels, at which its names are of the usual size


def plan_matrix(plan: Plan, plant: Plant, cells: Mapping[str, Swatch]) -> Matrix | None:
    """A part is in the cell that makes it in most periods, and a machine type in each cell that
    has it for at least half of the periods in which it stands anywhere."""
    made: dict[str, Counter[str]] = defaultdict(Counter)
    stood: dict[str, Counter[str]] = defaultdict(Counter)
    for entry in plan.schedule:
        for part in entry.parts:
            made[part][entry.cell] += 1
        for machine in entry.machines:
            stood[machine][entry.cell] += 1
    in_use = Counter(m for m, _ in {(m, e.period) for e in plan.schedule for m in e.machines})
    homes = {
        machine: [cell for cell, n in periods.most_common() if 2 * n >= in_use[machine]]
        for machine, periods in stood.items()
    }
    return _matrix(plant, {p: n.most_common(1)[0][0] for p, n in made.items()}, homes, cells)


def families_matrix(families: Families, plant: Plant, names: Mapping[str, Swatch]) -> Matrix | None:
    homes = {machine: [family.name] for family in families.groups for machine in family.machines}
    return _matrix(plant, {member.part: member.family for member in families.parts}, homes, names)


def _matrix(
    plant: Plant,
    group_of: Mapping[str, str],
    homes: Mapping[str, Collection[str]],
    groups: Mapping[str, Swatch],
) -> Matrix | None:
    unplaced = {m.name for m in plant.machines if m.kind in ("shared", "outside")}
    routings = {
        part.name: [machine for machine in _visited(part) if machine not in unplaced]
        for part in plant.parts
        if part.name in group_of
    }
    rank = {group: n for n, group in enumerate(groups)}
    users: dict[str, Counter[str]] = defaultdict(Counter)
    for part, routing in routings.items():
        for machine in routing:
            users[machine][group_of[part]] += 1
    if not users:
        return None

    def place(machine: str) -> tuple[int, int, str]:
        home = max(homes.get(machine) or users[machine], key=lambda group: users[machine][group])
        return rank[home], -users[machine][home], machine

    column_of = {machine: n for n, machine in enumerate(sorted(users, key=place))}
    columns = {part: sorted(map(column_of.__getitem__, each)) for part, each in routings.items()}
    parts = sorted(routings, key=lambda part: (rank[group_of[part]], columns[part], part))
    marks = sum(map(len, routings.values()))
    parts = parts[:: math.ceil(max(len(parts) / _MOST_ROWS, marks / _MOST_MARKS))]

    # In units of one row and one column.
    blocks, strays = [], []
    for group, each in itertools.groupby(enumerate(parts), lambda entry: group_of[entry[1]]):
        members, colour = list(each), groups[group].colour
        inside = {n for machine, n in column_of.items() if group in homes.get(machine, ())}
        steps = [(column, row) for row, part in members for column in columns[part]]
        strays += [step for step in steps if step[0] not in inside]
        pale = _marks(((column, members[0][0]) for column in sorted(inside)), len(members))
        blocks.append(_svg.element("path", d=pale, fill=colour, opacity="0.15"))
        own = _marks(step for step in steps if step[0] in inside)
        blocks.append(_svg.element("path", d=own, fill=colour))
    blocks.append(_svg.element("path", d=_marks(strays), fill=INK))
    return _framed(blocks, parts, list(column_of), len(routings))


def _visited(part: Part) -> Iterator[str]:
    """The machine types that it loads. Of alternatives, the preferred one."""
    steps = [*part.operations, *(step for each in part.variants for step in each.operations)]
    preferred = (step.alternatives[0] for step in steps)
    minutes = part.minutes or {way.machine: way.minutes for way in preferred if way.minutes}
    return (machine for machine, each in minutes.items() if each)


def _marks(corners: Iterable[tuple[int, int]], height: int = 1) -> str:
    return "".join(f"M{column} {row}h1v{height}h-1z" for column, row in corners)


def _framed(
    blocks: Sequence[Markup], parts: Sequence[str], machines: Sequence[str], all_parts: int
) -> Matrix:
    name_parts, name_machines = len(parts) <= _NAMED_PARTS, len(machines) <= _NAMED_MACHINES
    width = len(machines) * _PITCH if name_machines else _UNNAMED_SIDE
    height = len(parts) * _PITCH if name_parts else _UNNAMED_SIDE
    rows, left = _names(parts, f"{all_parts:,} parts", name_parts)
    columns, top = _names(machines, f"{len(machines):,} machine types", name_machines)
    if name_parts:
        labels = [_svg.text(-5, (n + 0.5) * _PITCH, name, "end") for n, name in enumerate(rows)]
    else:
        labels = [_upright(_svg.text(-height / 2, -12, rows[0], "middle soft"))]
    if name_machines:
        labels.append(
            _upright(*(_svg.text(5, (n + 0.5) * _PITCH, c) for n, c in enumerate(columns)))
        )
    else:
        labels.append(_svg.text(width / 2, -12, columns[0], "middle soft"))
    scale = f"scale({width / len(machines):.5g} {height / len(parts):.5g})"
    view = Box((width - left) / 2, (height - top) / 2, width + left + 2, height + top + 2)
    picture = _svg.picture(
        view,
        "The part-machine matrix, sorted into blocks",
        _svg.element("g", *blocks, transform=scale),
        _svg.rectangle(Box(width / 2, height / 2, width, height), fill="none", stroke=GREY),
        *labels,
        class_="blocks",
    )
    return Matrix(picture, all_parts, len(parts), round(view.width))


def _names(names: Sequence[str], title: str, each_named: bool) -> tuple[list[str], float]:
    """The labels of one side, and the room that they take."""
    if not each_named:
        return [title], 22
    labels = list(fitted(dict.fromkeys(names, _LONGEST_NAME)).values())
    return labels, max(map(_svg.width_of, labels)) + 8


def _upright(*labels: Markup) -> Markup:
    return _svg.element("g", *labels, transform="rotate(-90)")
