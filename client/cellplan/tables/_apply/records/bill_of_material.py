"""Reads a bill of material, and turns demand for products into demand for their parts."""

import graphlib
from collections import defaultdict
from collections.abc import Collection, Container

from cellplan._wording import counted, quoted, some
from cellplan.tables._apply.columns.name_variants import spelt_alike
from cellplan.tables._apply.columns.numbers import numbers
from cellplan.tables._apply.records.demand import Demand
from cellplan.tables._apply.table import Table
from cellplan.tables._findings import refusal
from cellplan.tables._values.names import KnownNames
from cellplan.tables._values.numerals import without_noise

# With more parents that nothing needs, the bill is that of the whole catalogue.
_MOST_SLIPS = 50


class BillOfMaterial:
    """The pieces of each component in one piece of each parent."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.components: dict[str, dict[str, float]] = {}
        self._parents = parents = spelt_alike(table["parent"])
        rows = zip(
            parents,
            table["component"].names(),
            numbers(table, "quantity", required=True),
            strict=True,
        )
        for parent, component, count in rows:
            if parent and component:
                own = self.components.setdefault(parent, {})
                own[component] = own.get(component, 0) + (count or 0)

    def check_parents(self, demanded: Collection[str], routed: Container[str]) -> None:
        """A parent that nothing needs may be a slip for one that is needed."""
        needed = dict.fromkeys([*sorted(demanded), *self.below(demanded)])
        known = KnownNames(needed, "the demand")
        used = {name for own in self.components.values() for name in own}
        column = self.table["parent"]
        idle = [n for n in self.components if n not in needed and n not in used and n not in routed]
        for name in idle:
            meant = known.lookalike(name) or (
                known.nearest(name) if len(idle) <= _MOST_SLIPS else None
            )
            # Cart 12 is not a slip for Cart 13.
            if not meant or not (known.lookalike(name) or _digits(meant) == _digits(name)):
                continue
            place = column.place(self._parents.index(name))
            cause = f"nothing needs the parent {quoted(name)}, but {quoted(meant)}"
            is_bare = meant not in routed and meant not in self.components
            if is_bare and meant in demanded and not self.table.options.skip_unrouted:
                raise refusal(place, f"{cause} has demand and no components; spell them alike")
            self.table.findings.warn(
                "similar_names",
                place,
                f"{place}: {cause} is needed. If they are one, spell them alike, or these "
                "components go unplanned.",
            )

    def explode(self, demand: Demand, routed: KnownNames) -> Demand:
        """The demand of all that is routed, at every level."""
        needs: Demand = defaultdict(dict, {name: dict(own) for name, own in demand.items()})
        for parent in self._parents_first():
            for component, count in (
                self.components.get(parent, {}).items() if parent in needs else ()
            ):
                for period, pieces in needs[parent].items():
                    total = needs[component].get(period, 0) + pieces * count
                    needs[component][period] = without_noise(total)
        bought = [name for name in needs if name not in routed and name not in self.components]
        known = KnownNames({*routed.names, *self.components}, "the routings or the parents")
        for name in filter(known.lookalike, bought):
            column = self.table["component"]
            column.fault(column.names().index(name), known.explain(name))
        self.table.note("demand for a product is demand for its components, at every level")
        if bought:
            self.table.findings.warn(
                "unrouted_parts",
                self.table.place,
                f"{self.table.grid.place} has {counted(len(bought), 'component')} with no routing, "
                f"taken to be bought: {some(bought)}.",
            )
        return {name: own for name, own in needs.items() if name in routed}

    def below(self, products: Collection[str]) -> list[str]:
        found: dict[str, None] = {}
        for parent in self._parents_first():
            if parent in products or parent in found:
                found |= dict.fromkeys(self.components.get(parent, ()))
        return list(found)

    def _parents_first(self) -> list[str]:
        try:
            return list(graphlib.TopologicalSorter(self.components).static_order())[::-1]
        except graphlib.CycleError as error:
            names = error.args[1]
            row = self.table["component"].names().index(names[0])
            cause = f"{quoted(names[0])} is a component of itself, by way of {some(names[1:])}"
            raise refusal(self.table.frame.place(row), cause) from None


def _digits(name: str) -> str:
    return "".join(filter(str.isdigit, name))
