"""The part-machine matrix, sorted into blocks."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb

from cellplan import Families, Plan, Plant
from cellplan.report._canvas import WIDTH, picture, short
from cellplan.report._palette import INK, Swatch

_NAMED_PARTS, _NAMED_MACHINES = 110, 60
_MOST_ROWS = 1000
_INCHES_A_NAME = 0.155


@dataclass(frozen=True)
class Matrix:
    picture: str
    parts: int
    parts_shown: int
    least_width: int  # in pixels, for its names to be readable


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
    shared = {machine.name for machine in plant.machines if machine.kind == "shared"}
    routings = {
        part.name: [m for m, minutes in part.minutes.items() if minutes and m not in shared]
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
    parts = parts[:: -(-len(parts) // _MOST_ROWS)]

    pixels = np.ones((len(parts), len(column_of), 3))
    for group, members in itertools.groupby(enumerate(parts), lambda entry: group_of[entry[1]]):
        colour = np.array(to_rgb(groups[group].colour))
        inside = np.array([group in homes.get(machine, ()) for machine in column_of])
        for row, part in members:
            pixels[row, inside] = 0.85 + 0.15 * colour
            steps = columns[part]
            pixels[row, steps] = np.where(inside[steps, None], colour, to_rgb(INK))
    return _draw(pixels, parts, list(column_of), len(routings))


def _draw(pixels: np.ndarray, parts: list[str], machines: list[str], all_parts: int) -> Matrix:
    name_parts, name_machines = len(parts) <= _NAMED_PARTS, len(machines) <= _NAMED_MACHINES
    width = max(len(machines) * _INCHES_A_NAME, 2.5) if name_machines else WIDTH
    height = max(len(parts) * _INCHES_A_NAME, 1.5) if name_parts else 5.0

    def draw(axes: Axes) -> None:
        axes.set_position((0, 0, 1, 1))
        axes.imshow(pixels, aspect="auto", interpolation="none")
        axes.tick_params(length=0, labelsize=8.5, labeltop=True, labelbottom=False)
        axes.spines[:].set_visible(True)
        axes.set_xticks([])
        axes.set_yticks([])
        if name_machines:
            axes.set_xticks(range(len(machines)), [short(m, 22) for m in machines], rotation=90)
        else:
            axes.set_title(f"{len(machines):,} machine types", fontsize="medium")
        if name_parts:
            axes.set_yticks(range(len(parts)), [short(part, 20) for part in parts])
        else:
            axes.set_ylabel(f"{all_parts:,} parts")

    least_width = round(72 * (width + 1)) if name_machines else 0
    return Matrix(picture(draw, (width, height), fit=True), all_parts, len(parts), least_width)
