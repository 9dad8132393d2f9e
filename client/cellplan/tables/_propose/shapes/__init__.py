"""Proposes the steps for exports that do not have a row for each step or order.

A shape is a function that adds steps to a draft if its values have that shape. To add one, write it
in the file for its kind and list it below.
"""

from cellplan.tables._propose.draft import Draft
from cellplan.tables._propose.roles import give_roles
from cellplan.tables._propose.shapes.across import alternative_column, steps_across
from cellplan.tables._propose.shapes.joins import joined, with_its_orders
from cellplan.tables._propose.shapes.lists import lists_in_cells
from cellplan.tables._propose.shapes.reports import event_log, indented_bill, printed_report

_OF_ROUTINGS = (printed_report, event_log, steps_across, joined, lists_in_cells, alternative_column)
_SHAPES = {
    "routings": _OF_ROUTINGS,
    "worklist": (*_OF_ROUTINGS, with_its_orders),
    "demand": (joined,),
    "bom": (indented_bill,),
}


def give_shape(draft: Draft) -> None:
    """All but that of a wide table, which needs the names in other tables."""
    for shape in _SHAPES.get(draft.schema.name, ()):
        before = draft.recipe
        shape(draft)
        if draft.recipe != before:
            give_roles(draft)
