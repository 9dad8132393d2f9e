"""Reads what is to be made, how and when: the routings, the demand and the periods."""

import dataclasses
from collections.abc import Callable, Container, Sequence

from cellplan._model.plant import Part, Period
from cellplan._wording import quoted
from cellplan.tables._apply.column import Column
from cellplan.tables._apply.columns.calendar import OUTSIDE, Calendar
from cellplan.tables._apply.columns.implied_periods import implied_calendar
from cellplan.tables._apply.columns.numbers import ranks
from cellplan.tables._apply.records.bill_of_material import BillOfMaterial
from cellplan.tables._apply.records.demand import (
    Demand,
    DemandLines,
    add_up,
    lots_in_demand,
    ordered_pieces,
    period_labels,
    read_lines,
    summed,
)
from cellplan.tables._apply.records.parts import PartSettings, read_parts
from cellplan.tables._apply.records.periods import read_periods, refuse_work_in_shutdowns
from cellplan.tables._apply.steps.versions import keep_versions
from cellplan.tables._apply.table import Table
from cellplan.tables._apply.work.lead_times import recorded_lead_times
from cellplan.tables._apply.work.order_rows import OrderRows
from cellplan.tables._apply.work.parts import numbered, part_of
from cellplan.tables._apply.work.plain import plain_steps
from cellplan.tables._apply.work.routes import Routing, Routings, find_routes
from cellplan.tables._apply.work.steps import Steps
from cellplan.tables._apply.work.unnamed import see_to_unnamed
from cellplan.tables._apply.work.variability import variabilities
from cellplan.tables._findings import Findings, refusal
from cellplan.tables._place import Place
from cellplan.tables._schemas import BOM, DEMAND, PARTS, PERIODS, ROUTINGS, WORKLIST, Schema
from cellplan.tables._values.names import KnownNames, tidy
from cellplan.tables._values.numerals import without_noise
from cellplan.tables._values.values import Value, as_text, is_blank

Opener = Callable[[Schema, Container[str] | None], Table | None]
_ONLY_PERIOD = "1"


class Work:
    """The demand is checked against the routings' parts, and then bears on their times.

    What a faulty table should have given stays empty, and no name is checked by it.
    """

    def __init__(self, open_table: Opener, findings: Findings) -> None:
        self._open, self._findings = open_table, findings
        self._table: Table | None = None
        self._order_rows: OrderRows | None = None
        self._orders: Table | None = None
        self._lines: DemandLines | None = None
        self._demand: Demand = {}
        self._is_sound = True
        self.periods: Sequence[Period] = ()
        self.calendar: Calendar | None = None
        self.part_names: KnownNames | None = None
        self.part_settings: PartSettings = {}
        self.steps: Steps | None = None
        self.counted_rows: Sequence[int] = ()
        self.parts: list[Part] = []
        self.variabilities: dict[str, float] = {}
        self.lead_times: dict[str, float] = {}

    def read(self) -> None:
        for step in (self._open_routings, self._read_demand, self._read_parts, self._read_routings):
            with self._findings.collecting_faults():
                step()

    @property
    def order_count(self) -> int | None:
        if self._orders and "order" in self._orders:
            return sum(not is_blank(value) for value in self._orders["order"].distinct)
        is_own = self._order_rows and not self._orders and "order" in self._order_rows.table
        return len(self._order_rows.orders.pieces) if self._order_rows and is_own else None

    def _open_routings(self) -> None:
        table = self._open(WORKLIST, None) or self._open(ROUTINGS, None)
        if table is None or not len(table):
            raise refusal(table.place if table else Place(""), "has no rows below its header")
        see_to_unnamed(table)
        if table.schema is WORKLIST:
            self._order_rows = OrderRows(table, {}, {})
        names = self._order_rows.parts if self._order_rows else table["part"].names()
        self.part_names = KnownNames(dict.fromkeys(filter(None, names)), "the routings")
        self._table = table

    def _read_demand(self) -> None:
        self._is_sound = False
        periods = self._open(PERIODS, ())
        periods = periods if periods and len(periods) else None
        listed = (tidy(as_text(value)) for value in (periods["period"].values if periods else ()))
        known = {*(self.part_names.names if self.part_names else ()), *listed}
        self._orders = orders = self._open(DEMAND, known)
        own = self._order_rows
        table = orders or (own.table if own else None)
        labels = period_labels(orders) if orders else own.labels if own else None
        if periods:
            self.periods, self.calendar = read_periods(periods, labels.distinct if labels else ())
        elif table:
            lone = Calendar([_ONLY_PERIOD], {}, "the demand table")
            self.calendar = implied_calendar(table, labels) if labels else lone
            self.periods = [Period(name) for name in self.calendar.names]
        if orders and self.calendar:
            self._read_orders(orders, labels, self.calendar)
        elif own and self.calendar:
            self._lines = own.demand_lines(self.calendar)
            self._demand = add_up(self._lines, self.calendar)
        if periods:
            refuse_work_in_shutdowns(periods, self.periods, self._demand)
        self._is_sound = True

    def _read_orders(self, table: Table, labels: Column | None, calendar: Calendar) -> None:
        known = routed = self.part_names
        bill = routed and (listing := self._open(BOM, None)) and BillOfMaterial(listing)
        if bill and routed:
            bill.check_parents({as_text(v).strip() for v in table["part"].distinct}, routed)
            names = {*routed.names, *bill.components}
            known = KnownNames(names, "the routings or the bill of material")
        self._lines = read_lines(table, labels, calendar, known)
        self._demand = add_up(self._lines, calendar)
        if bill and routed:
            self._demand = bill.explode(self._demand, routed)

    def _read_parts(self) -> None:
        if table := self._open(PARTS, self.part_names or ()):
            self.part_settings = read_parts(table, self.part_names)

    def _read_routings(self) -> None:
        table = self._table
        if not table or not (self._is_sound or table.recipe.row == "step"):
            return
        keep_versions(table, self.calendar.days if self.calendar else None)
        _keep_preferred_rows(table)
        self.steps = steps = self._steps(table)
        routings = find_routes(steps)
        self.counted_rows = routings.counted_rows
        self.variabilities = variabilities(steps, routings)
        self.lead_times = recorded_lead_times(steps)
        taken = self._demand_by_route(steps, routings)
        self.parts = [
            part_of(name, own, self._demand.get(name, {}), taken)
            for name, own in routings.by_part.items()
        ]
        if steps.starts and table.schema is WORKLIST:
            self.parts = [
                dataclasses.replace(p, operations=numbered(p.operations)) for p in self.parts
            ]

    def _steps(self, table: Table) -> Steps:
        lines = self._lines
        settings = self.part_settings.items()
        lots = {
            p: own["lot_size"]
            for (p, variant), own in settings
            if "lot_size" in own and not variant
        }
        lots |= lots_in_demand(lines) if lines and self._orders else {}
        if table.recipe.row == "step":
            return plain_steps(table, lots, self.part_settings)
        if not (own := self._order_rows):
            has_orders = lines and "order" in lines.table and "order" in table
            demanded = {name: sum(pieces.values()) for name, pieces in self._demand.items()}
            own = OrderRows(table, ordered_pieces(lines) if lines and has_orders else {}, demanded)
        if self._orders or not lines or OUTSIDE not in lines.periods:
            return own.steps(lots)
        dated = [
            (own.orders.of_row[n], period)
            for n, period in zip(lines.rows, lines.periods, strict=True)
        ]
        outside = {order for order, _ in dated} - {order for order, period in dated if period}
        # A part that has no other orders keeps their times, as a routing with no demand.
        return own.steps(lots, {order for order in outside if own.parts[order] in self._demand})

    def _demand_by_route(self, steps: Steps, routings: Routings) -> dict[Routing, dict[str, float]]:
        """For the parts with variants, where the demand says which it is for."""
        lines = self._lines
        varied = {name for name, own in routings.by_part.items() if own[1:] or own[0].variant}
        if not lines or not (varied or "variant" in lines.table):
            return {}
        rows = zip(lines.rows, lines.parts, lines.periods, lines.quantities, strict=True)
        if not self._orders:
            return summed(
                (routing, period, pieces and without_noise(pieces * share))
                for n, part, period, pieces in rows
                if part in varied
                for routing, share in routings.by_order(steps.orders[n])
            )
        named = {
            (part, own.variant): own for part, some in routings.by_part.items() for own in some
        }
        column = lines.table["variant"]
        asked = list(zip(lines.parts, column.names(required=False), strict=True))
        if unknown := [
            n for n, (part, name) in enumerate(asked) if part and name and (part, name) not in named
        ]:
            part, name = asked[unknown[0]]
            column.fault_in_rows(
                unknown,
                f"the routings have no variant {quoted(name or '')} of {quoted(part or '')}",
            )
        return summed(
            (named.get((part or "", name or "\0")), period, pieces)
            for (part, name), (_, _, period, pieces) in zip(asked, rows, strict=True)
        )


def _keep_preferred_rows(table: Table) -> None:
    """With no operations, the rows of a part that are less preferred are all alternatives."""
    if "priority" in table and "operation" not in table and table.recipe.row == "step":
        parts, places = table["part"].values, ranks(table["priority"])
        best: dict[Value, float] = {}
        for part, place in zip(parts, places, strict=True):
            best[part] = min(best.get(part, place), place)
        rows = [n for n, place in enumerate(places) if place > best[parts[n]]]
        table.leave_out(rows, "less_preferred", "less preferred than the part's other rows")
