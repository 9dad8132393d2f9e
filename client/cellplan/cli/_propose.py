"""cellplan propose"""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any

from cellplan import Proposal
from cellplan._database_address import DatabaseAddress
from cellplan._model import proposal_summary as words
from cellplan._wording import number
from cellplan.cli import _flags, _proposed, _results, _terminal
from cellplan.cli._command import Argument, Flag
from cellplan.cli._connecting import ConnectionFlags
from cellplan.cli._output import check_writable
from cellplan.cli._reading import ReadingFlags
from cellplan.cli._solving import solving
from cellplan.report import write_proposal
from cellplan.report._audit import untried_pools
from cellplan.report._proposal_folder import check_replaceable
from cellplan.tables import Reading

_HEADINGS = "Design", "Trips between", "In one cell", "Top load", "Lead time"


@dataclass(frozen=True, kw_only=True)
class _WithoutCosts(ReadingFlags):
    transfer_cost: float | None = field(default=None, init=False)
    relocation_cost: float | None = field(default=None, init=False)


def propose(
    *,
    path: Annotated[
        Path | DatabaseAddress, Argument("An order list, a booking log, or any plant.", "EXPORT")
    ],
    out: _flags.Out = None,
    cells: Annotated[
        int | None, Flag("Show the design with so many cells. Default: the recommended one.", "N")
    ] = None,
    duplicates: Annotated[
        int | None, Flag("Let that design add up to so many machines. Default: 0.", "N")
    ] = None,
    max_load: Annotated[
        float | None, Flag("The most that a machine should be loaded. Default: 0.9.", "SHARE")
    ] = None,
    seed: Annotated[int | None, Flag("Seeds the random choices. Default: 0.", "N")] = None,
    reading: _WithoutCosts,
    connection: ConnectionFlags,
) -> None:
    """Say whether cells would help, and which, from an export alone. Start here."""
    if out:
        check_replaceable(out)
    check_writable(out, is_proposal=True)
    found = _proposed.with_hours_in_all(reading, path).as_it_is(path, needs_order=True)
    options: dict[str, Any] = {"cells": cells, "duplicates": duplicates}
    with solving(path, found.plant, connection) as (planner, watched):
        result = planner.propose(found.plant, max_load=max_load, seed=seed, **options, **watched)
    if out:
        write_proposal(result, out, found)
    _show(result, found)
    _results.show_reading(found)
    _results.show_written(out)


def _show(proposal: Proposal, reading: Reading) -> None:
    first, *rest = words.sentences(proposal)
    _terminal.say(first, "bold")
    for sentence in (*filter(None, [untried_pools(reading)]), *rest, ""):
        _terminal.say(sentence)
    rows = []
    for design in (*proposal.designs, *filter(None, [proposal.today])):
        between, _, *others = words.figures(design)
        mark = " (recommended)" if design.recommended else " (shown)" * (design is proposal.design)
        name = "Today" if design is proposal.today else words.name(design)
        rows.append((name + mark, between, *others))
    _terminal.table(_HEADINGS, rows)
    if any(row[-1].endswith("*") for row in rows):
        _terminal.say("* Without the pieces that have no lot size or meet a full machine.")
    if recorded := words.recorded_lead_time(proposal):
        _terminal.say(f"Lead time is in working hours, simulated. {recorded}.")
    _terminal.say("To see another design, give --cells and --duplicates.")
    _terminal.say()
    cells = [
        (
            cell.name + " (remainder)" * cell.remainder,
            _results.some_names(
                [name if n == 1 else f"{name} ({n})" for name, n in sorted(cell.machines.items())]
            ),
            number(len(cell.parts)),
        )
        for cell in proposal.cells
    ]
    shared = [each.machine for each in proposal.shared]
    in_no_cell = sum(not part.cell for part in proposal.parts)
    if shared or in_no_cell:
        parts = number(in_no_cell) if in_no_cell else ""
        cells.append(("Shared" if shared else "Vendors", _results.some_names(shared), parts))
    _terminal.table(("Cell", "Machines", "Parts"), cells, text_columns=2)
    if cautions := words.cautions(proposal):
        _terminal.say()
        _terminal.warn(cautions)
