"""What a comparison's page shows."""

from cellplan import Comparison
from cellplan._model import comparison_summary, comparison_table
from cellplan._model.comparison import counts_holding, limits_moves
from cellplan.report import _charts
from cellplan.report._pages import render
from cellplan.report._palette import swatches
from cellplan.tables import Reading


def comparison_page(comparison: Comparison, reading: Reading | None) -> bytes:
    counts = swatches(dict.fromkeys(str(scenario.cells) for scenario in comparison.scenarios))
    efficient = comparison.efficient
    return render(
        "comparison.html",
        reading=reading,
        rows=[(s, any(s is best for best in efficient)) for s in comparison.scenarios],
        efficient=efficient,
        counts=counts,
        limits=comparison_table.limit_columns(comparison),
        figures=comparison_table.cost_columns(comparison)
        | comparison_table.saving_columns(comparison),
        notes=list(comparison_summary.notes(comparison)),
        by_moves=limits_moves(comparison),
        moves_chart=limits_moves(comparison) and _charts.saving_against_moves(comparison, counts),
        best_means=comparison_summary.unbeaten(comparison),
        counts_holding=counts_holding(comparison),
        by_flow=any(s.plan and s.plan.method == "flow" for s in comparison.scenarios),
        cautions=comparison_summary.cautions(comparison),
        chart=_charts.cost_against_balance(comparison, counts),
    )
