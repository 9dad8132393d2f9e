"""What a page of families shows."""

from collections import Counter

from cellplan import Families, Plant
from cellplan.report import _charts
from cellplan.report._matrix import families_matrix
from cellplan.report._pages import render
from cellplan.report._palette import swatches


def families_page(families: Families, plant: Plant) -> bytes:
    names = swatches(family.name for family in families.groups)
    return render(
        "families.html",
        families=families,
        family_swatches=names,
        sizes=Counter(member.family for member in families.parts),
        matrix=families_matrix(families, plant, names),
        score_chart=families.scores and _charts.scores(families),
        family_chart=families.history and _charts.family_search(families),
    )
