"""cellplan evaluate"""

from cellplan.cli import _flags, _results, _terminal
from cellplan.cli._connecting import ConnectionFlags
from cellplan.cli._output import check_edits_survive, check_writable
from cellplan.cli._proposed import read_for_plan
from cellplan.cli._reading import ReadingFlags
from cellplan.cli._solving import faults_by_table
from cellplan.report import write_plan


def evaluate(
    *,
    path: _flags.PlantPath,
    plan: _flags.PlanPath,
    out: _flags.Out = None,
    max_spread: _flags.MaxSpread = None,
    max_moves: _flags.MaxMoves = None,
    rules: _flags.RuleFlags,
    reading: ReadingFlags,
    connection: ConnectionFlags,
) -> None:
    """Price a plan, and check it against its own rules or those given. Exit 1: it breaks one."""
    check_writable(out)
    found = read_for_plan(reading, path, plan, needs_order=rules.method == "flow")
    plant = found.plant
    saved = reading.plan(plan, plant)
    check_edits_survive(saved, plan, out)
    options = rules.arguments()
    options |= {"max_spread": max_spread, "max_moves": max_moves, "timeout": connection.timeout}
    with faults_by_table(path, plant), connection.planner() as planner:
        result = planner.evaluate(plant, saved, **options)
    if out:
        write_plan(result, out, reading=found)
    _results.show_plan(result)
    _results.show_reading(found)
    if not result.broken_rules:
        _terminal.say()
        _terminal.say("The plan breaks no rule.", "green")
    if out:
        _results.show_written(out)
    if result.broken_rules:
        raise SystemExit(_terminal.EXIT_BROKEN_RULES)
