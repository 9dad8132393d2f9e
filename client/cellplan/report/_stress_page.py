"""What a stress test's page shows."""

from cellplan import StressResult
from cellplan._model import stress_summary
from cellplan.report import _charts
from cellplan.report._pages import render
from cellplan.tables import Reading


def stress_page(result: StressResult, reading: Reading | None) -> bytes:
    saved = stress_summary.saving_of(result)
    return render(
        "stress.html",
        reading=reading,
        result=result,
        sentences=stress_summary.sentences(result),
        caveats=stress_summary.caveats(result),
        summary=stress_summary,
        savings=list(map(saved, result.draws)),
        chart=_charts.draws(result),
        legend=_charts.DRAW_SWATCHES,
    )
