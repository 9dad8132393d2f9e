"""What an ERP must change to work by a plan. docs/integration.md describes the columns."""

from cellplan import Plan, Plant
from cellplan.report._new_routings import NewRoutings
from cellplan.report._work_centres import WorkCentres
from cellplan.report._xlsx import Sheet
from cellplan.tables import Reading


def hand_back(plan: Plan, reading: Reading | None) -> dict[str, Sheet]:
    read = (reading.unpooled or reading.plant) if reading else plan.plant or Plant(())
    centres = WorkCentres(plan, read)
    return {
        "work_centres": centres.sheet(),
        "new_routings": NewRoutings(plan, read, centres).sheet(),
    }
