"""Results as a planner reads them in a terminal."""

from collections import Counter
from pathlib import Path

from cellplan import Families, Plan, StressResult
from cellplan._model import cost_summary, move_advice, plan_summary, stress_summary
from cellplan._wording import counted, number
from cellplan.cli import _terminal
from cellplan.report._audit import for_results, headlines
from cellplan.tables import Reading

_MOST_MOVES, _MOST_NAMES = 15, 8


def show_plan(plan: Plan) -> None:
    if plan.families and plan.families.scores:
        _show_scores(plan.families)
    first, *rest = plan_summary.sentences(plan)
    _terminal.say(first, "bold")
    for sentence in rest:
        _terminal.say(sentence)
    _show_alternatives(plan)
    _show_cells(plan)
    _show_moves(plan)
    if cautions := plan_summary.cautions(plan):
        _terminal.say()
        _terminal.warn(cautions)
    if plan.broken_rules:
        _terminal.say()
    for rule in plan.broken_rules:
        _terminal.say(f"Broken rule: {rule.message}", "red")


def show_families(families: Families) -> None:
    if families.scores:
        _show_scores(families)
    sizes = Counter(member.family for member in families.parts)
    _terminal.table(
        ("Family", "Machine types", "Parts"),
        [(f.name, some_names(list(f.machines)), number(sizes[f.name])) for f in families.groups],
        text_columns=2,
    )
    _terminal.say()
    _terminal.say(
        f"Grouping efficacy is {families.grouping_efficacy:.4f}, with "
        f"{counted(families.exceptional_elements, 'exceptional element')} and "
        f"{counted(families.voids, 'void')}.",
        "bold",
    )
    if families.fuzzy_objective is not None:
        border = list(families.border_parts)
        _terminal.say(f"J is {families.fuzzy_objective:.4f} at fuzziness {families.fuzziness:.3g}.")
        _terminal.say(f"Border parts: {some_names(border) or 'none'}.")
        if border and families.periods:
            _terminal.say(
                f"Balancing with them takes the imbalance from "
                f"{number(families.imbalance_without_balancing)} to "
                f"{number(families.imbalance)} {families.balance_by}."
            )
    _terminal.say("These families are the best found, and not proven optimal.")
    _terminal.warn(warning.message for warning in families.warnings)


def show_stress(result: StressResult) -> None:
    first, *rest = stress_summary.sentences(result)
    _terminal.say(first, "bold")
    for line in (*rest, "", *stress_summary.caveats(result)):
        _terminal.say(line)
    _terminal.warn(warning.message for warning in result.warnings)


def show_reading(reading: Reading) -> None:
    """The reading was printed before the search, and has by now scrolled away."""
    _terminal.warn(headlines(reading))
    if count := sum(warning.code != "demand_scale" for warning in for_results(reading).warnings):
        _terminal.say(f"See also {counted(count, 'warning')} about the input, above.")


def show_written(folder: Path | None) -> None:
    _terminal.say()
    if folder:
        _terminal.say(f"Wrote {folder}. Start with {folder / 'report.html'}.")
        if (folder / "for-excel").is_dir():
            _terminal.say(f"For Excel, open the CSV files in {folder / 'for-excel'}.")
    else:
        _terminal.say("Nothing was written. Add --out DIR for the report and the files.")


def _show_scores(families: Families) -> None:
    _terminal.table(
        ("Cells", "Silhouette", "Efficacy", ""),
        [
            (
                str(score.cells),
                f"{score.silhouette:.3f}",
                f"{score.grouping_efficacy:.4f}",
                "chosen" if score.cells == len(families.groups) else "",
            )
            for score in families.scores
        ],
        text_columns=0,
    )
    _terminal.say()


def _show_alternatives(plan: Plan) -> None:
    if table := cost_summary.alternatives_table(plan):
        _terminal.say()
        _terminal.table(table[0], table[1:])


def _show_cells(plan: Plan) -> None:
    """In the flow method a part is made in several cells, so hours say more than parts."""
    period, hours_run = plan.periods[0].period, plan.periods[0].hours_run
    by_flow = plan.method == "flow"
    _terminal.say()
    _terminal.table(
        ("Cell", f"Machines in {period}", "Hours run" if by_flow else "Parts"),
        [
            (
                entry.cell,
                some_names(
                    [name if n == 1 else f"{name} ({n})" for name, n in entry.machines.items()]
                ),
                number(hours_run.get(entry.cell, 0) if by_flow else len(entry.parts)),
            )
            for entry in plan.schedule
            if entry.period == period
        ],
        text_columns=2,
    )


def _show_moves(plan: Plan) -> None:
    """All but the fitting out of a bare floor, which the table of cells shows."""
    bare = move_advice.starts_bare(plan)
    moves = [m for m in plan.moves if not (bare and m.period == plan.periods[0].period)]
    if moves:
        _terminal.say()
        _terminal.table(
            ("Period", "Action", "Machine", "From", "To", "Copies"),
            [
                (
                    *(move.period, move_advice.action(move), move.machine),
                    *(move.from_cell or "", move.to_cell or "", number(move.count)),
                )
                for move in moves[:_MOST_MOVES]
            ],
            text_columns=5,
        )
    if len(moves) > _MOST_MOVES:
        _terminal.say(f"... and {len(moves) - _MOST_MOVES:,} more, which moves.csv lists.")


def some_names(names: list[str]) -> str:
    extra = len(names) - _MOST_NAMES
    return (
        ", ".join(names) if extra <= 1 else f"{', '.join(names[:_MOST_NAMES])} and {extra:,} more"
    )
