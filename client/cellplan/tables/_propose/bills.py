"""Settles whether a bill of material bears on the demand, and knows one by its values."""

import dataclasses
import itertools

from cellplan._wording import quoted
from cellplan.tables._apply.opening import open_table
from cellplan.tables._apply.records.bill_of_material import BillOfMaterial
from cellplan.tables._apply.table import Table
from cellplan.tables._findings import Findings
from cellplan.tables._place import Place
from cellplan.tables._propose.choice import Choice
from cellplan.tables._propose.draft import Draft
from cellplan.tables._propose.sample import Sample
from cellplan.tables._propose.vocabulary import says
from cellplan.tables._questions import answer, ask
from cellplan.tables._schemas import BOM


def bill_applies(bill: Draft, demand: Draft, routings: Draft) -> bool:
    """Whether the demand stops at the products. That from a planning run has the parts too."""
    if bill.options.tables.get(BOM.name):
        return True
    demanded, routed = _parts(demand), _parts(routings)
    listing = BillOfMaterial(_whole(bill))
    made = [name for name in listing.below(demanded) if name in routed]
    listed = [name for name in made if name in demanded]
    needs_it = any(name in listing.components and name not in routed for name in demanded)
    if not listed:  # Where nothing is made of it, a parent may be misspelt.
        return bool(made) or not demanded <= routed
    if listed == made and not needs_it:
        return False
    raise ask(
        "bill_of_material",
        Place(bill.grids[0].place),
        f"{quoted(listed[0])} has demand of its own, "
        "and is also a component of a product with demand",
        [
            answer("the products' needs come on top", tables={BOM.name: bill.recipe.source}),
            answer("the demand has them already", tables={BOM.name: ""}, skip_unrouted=True),
        ],
    )


def ask_about_unread_bills(choice: Choice, demand: Draft, routings: Draft) -> None:
    """About an unread table that pairs products with parts that have no demand."""
    if not choice.is_open(BOM) or not choice.unread:
        return
    demanded = _parts(demand)
    if not (idle := _parts(routings) - demanded):
        return
    for source in choice.unread:
        draft = choice.probe(source, BOM)
        if draft and (columns := _columns(draft.sample, demanded, idle)):
            parent, component, quantity = map(quoted, columns)
            bill = answer(
                f"it is a bill of material, with the pieces under {quantity}",
                tables={BOM.name: source.label},
                columns={f"bom.{role}": h for role, h in zip(BOM.required, columns, strict=True)},
            )
            raise ask(
                "bill_of_material",
                Place(draft.grids[0].place),
                f"has products with demand under {parent}, and parts with none under {component}",
                [bill, answer("it is not", tables={BOM.name: ""})],
            )


def _whole(draft: Draft) -> Table:
    """All its rows, as a sample would miss names. Its faults are told when it is applied."""
    context = dataclasses.replace(draft.context, findings=Findings())
    return open_table(draft.schema, draft.finished(), draft.grids, context, None)


def _parts(draft: Draft) -> set[str]:
    return set(filter(None, _whole(draft)["part"].names()))


def _columns(sample: Sample, demanded: set[str], idle: set[str]) -> tuple[str, ...]:
    """The headings that would be the parent, the component and the quantity."""
    names = {heading: set(sample.texts(heading)) for heading in sample.headings}
    parents = [h for h, own in names.items() if 3 * len(own & demanded) > len(own)]
    components = [h for h, own in names.items() if 2 * len(own & idle) > min(len(own), len(idle))]
    for parent, component in itertools.product(parents, components):
        counts = [h for h in names if h not in (parent, component) and sample.has_numbers(h)]
        if parent != component and counts:
            counts = [h for h in counts if says(h, "counts")] or counts
            after = sample.headings[sample.headings.index(component) :]
            return parent, component, next((h for h in counts if h in after), counts[-1])
    return ()
