"""Reads back a plan's decisions, perhaps after people have edited them."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

from cellplan._calls.given_plan import routes_to_price, staying_schedule
from cellplan._errors import InvalidInputError
from cellplan._files import StrPath
from cellplan._model.plan import CellPeriod, Plan, Route, Rules
from cellplan._model.plant import Plant
from cellplan.tables._apply.table import Context
from cellplan.tables._findings import Findings
from cellplan.tables._fingerprints import fingerprints
from cellplan.tables._grids.sources import sources_at
from cellplan.tables._options import ReadOptions
from cellplan.tables._plans.saved_routes import read_routes, take_routes
from cellplan.tables._plans.saved_rules import Summary, rules_in_sheet, summary_in
from cellplan.tables._plans.saved_schedule import ScheduleReader
from cellplan.tables._plant.reading import is_json
from cellplan.tables._propose.choice import Choice
from cellplan.tables._propose.proposal import propose_table
from cellplan.tables._propose.table_names import table_named
from cellplan.tables._saved_plan import SavedPlan
from cellplan.tables._schemas import CELL_LOADS, MACHINE_CELLS, PART_CELLS, RULES

_TABLES = (PART_CELLS, MACHINE_CELLS)
_SECONDS_TO_WRITE = 5


def read_plan(
    path: StrPath, plant: Plant | None = None, options: ReadOptions | None = None
) -> SavedPlan:
    """Read plan.json, plan.xlsx, or a folder with part_cells.csv and machine_cells.csv.

    In a folder the CSV files win, as they are what people edit. Given the `plant`, periods that a
    spreadsheet has turned into dates are found again, and unknown names are faults with their row.
    """
    path, options = Path(path), options or ReadOptions()
    if is_json(path):
        plan = Plan.load(path)
        return SavedPlan(
            schedule=plan.schedule,
            rules=plan.rules,
            routes=routes_to_price(plan, plant),
            staying_put=staying_schedule(plan, plant, asdict(plan.rules)),
        )
    if (
        path.suffix.lower() in (".csv", ".tsv", ".txt")
        and table_named(path.stem)
        and path.is_file()
    ):
        path = path.parent  # One of the two tables stands for its folder.
    # Only what says how files are written carries over from the plant's options.
    spelling = ReadOptions(encoding=options.encoding, date_order=options.date_order)
    findings = Findings()
    choice = Choice(Context(sources_at(path, options.encoding), spelling, findings))
    named = {table_named(source.name) for source in choice.unread}
    if named.isdisjoint(schema.name for schema in _TABLES):
        for name in ("plan.json", "plan.xlsx"):
            if (path / name).is_file():
                return read_plan(path / name, plant, options)
    # Workbooks stay shut, so a lost CSV file is never made up for from the one beside it.
    choice.take_by_name(schemas := (*_TABLES, RULES, CELL_LOADS))
    routes_grid = take_routes(choice)
    choice.warn_of_unread(schemas)
    cells, rules, written = summary_in(path) if path.is_dir() else Summary()
    if RULES in choice:
        with findings.collecting_faults():
            rules = rules_in_sheet(propose_table(RULES, choice.require(RULES), choice.context))
    # The flow method needs only the machines, as it finds the parts' ways by itself.
    may_flow = rules.method == "flow" or (
        plant and any(part.operations or part.variants for part in plant.parts)
    )
    reader = ScheduleReader(choice, plant, cells, rules.horizon or 0)
    schedule = reader.read(with_parts=PART_CELLS in choice or not may_flow)
    routes: tuple[Route, ...] = ()
    if routes_grid:
        routes = read_routes(choice, plant, reader)
    findings.raise_faults()
    if routes and written:
        now = fingerprints(schedule, routes, plant)
        edited = {name for name in now if now[name] != written.get(name)}
        routes = _unless_stale(routes, edited - (set() if plant else {"plant"}), choice)
    if _edited_later(path / "plan.xlsx", path / "summary.json"):
        findings.warn(
            "workbook_not_read",
            choice.place,
            f"The CSV files were read, but {path / 'plan.xlsx'} has changed since it was "
            "written. To use its edits, name that file in place of the folder.",
        )
    warnings = tuple(findings.warnings)
    staying = _staying_put(path if path.is_dir() else path.parent, plant, rules)
    return SavedPlan(
        schedule=schedule, rules=rules, routes=routes, warnings=warnings, staying_put=staying
    )


def _staying_put(folder: Path, plant: Plant | None, rules: Rules) -> Sequence[CellPeriod]:
    """Only the JSON file holds the very plan that the saving was measured against."""
    if plant and plant.layout and (folder / "plan.json").is_file():
        with suppress(InvalidInputError):
            return staying_schedule(Plan.load(folder / "plan.json"), plant, asdict(rules))
    return ()


def _unless_stale(routes: tuple[Route, ...], edited: set[str], choice: Choice) -> tuple[Route, ...]:
    """Routes that nobody has edited give way to whatever else has changed."""
    if "part_cells" in edited and PART_CELLS in choice:
        choice.context.findings.warn(
            "part_cells_not_used",
            choice.place,
            "part_cells has been edited, but in the flow method a part's cell follows from its "
            "routes. To place a part, edit routes.csv or pin it.",
        )
    if "routes" in edited or edited.isdisjoint({"machine_cells", "plant"}):
        return routes
    changed = "machine_cells" if "machine_cells" in edited else "The plant"
    choice.context.findings.warn(
        "routes_not_used",
        choice.place,
        f"{changed} has changed and routes.csv has not, so the cheapest routes are found afresh.",
    )
    return ()


def _edited_later(workbook: Path, written_with_it: Path) -> bool:
    if not (workbook.is_file() and written_with_it.is_file()):
        return False
    return workbook.stat().st_mtime > written_with_it.stat().st_mtime + _SECONDS_TO_WRITE
