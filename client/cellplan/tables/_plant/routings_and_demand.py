"""Reads what is to be made, how and when: the routings, the demand and the periods."""

from collections.abc import Sequence
from contextlib import suppress

from cellplan._errors import InvalidInputError
from cellplan._model.plant import Period
from cellplan._wording import counted, quoted, some
from cellplan.tables._columns.calendar import Calendar
from cellplan.tables._columns.implied_periods import implied_calendar
from cellplan.tables._findings import Findings
from cellplan.tables._plant.lot_size_questions import ask_about_lots_of_one, ask_about_unread_lots
from cellplan.tables._plant.open_tables import OpenTables
from cellplan.tables._plant.unread_bills import ask_about_unread_bills
from cellplan.tables._records.demand.bill_of_material import BillOfMaterial
from cellplan.tables._records.demand.table import Demand, DemandTable
from cellplan.tables._records.parts import read_lot_sizes
from cellplan.tables._records.periods import read_periods, refuse_work_in_shutdowns
from cellplan.tables._records.routings.merging import Routings
from cellplan.tables._records.routings.table import OtherTables, RoutingTable
from cellplan.tables._records.worklist import WorkList
from cellplan.tables._schemas import (
    BOM,
    DEMAND,
    MACHINES,
    PARTS,
    PERIODS,
    ROUTINGS,
    VISITS,
    WORKLIST,
)
from cellplan.tables._spelling.names import KnownNames, as_typed, difference, tidy
from cellplan.tables._spelling.values import as_text
from cellplan.tables._tables.table import Table

_ONLY_PERIOD = "1"


class RoutingsAndDemand:
    """The demand is checked against the routings' parts, and then bears on their times."""

    def __init__(self, tables: OpenTables, needs_demand: bool) -> None:
        self._tables, self._sources = tables, tables.sources
        self._needs_demand = needs_demand or DEMAND in self._sources
        self._routing: RoutingTable | WorkList | None = None
        self._orders: DemandTable | WorkList | None = None
        self._periods_table: Table | None = None
        self.routings: Routings = {}
        self.demand: Demand = {}
        self.periods: Sequence[Period] = ()
        self.calendar: Calendar | None = None
        self.parts: KnownNames | None = None
        self.machines: KnownNames | None = None

    @property
    def order_count(self) -> int | None:
        return self._orders.order_count if self._orders else None

    def read(self) -> None:
        for step in (
            self._open_routings,
            self._open_periods,
            self._open_demand,
            self._read_periods,
            self._read_demand,
            self._read_routings,
        ):
            with self._sources.findings.collecting_faults():
                step()

    def _open_routings(self) -> None:
        if WORKLIST in self._sources:
            self._routing = WorkList(self._tables.open(WORKLIST, known=None))
        else:
            table = self._tables.open(ROUTINGS if self._needs_demand else VISITS, known=None)
            self._routing = RoutingTable(table, self._listed_machines)
        self.parts = KnownNames(self._routing.parts, "the routings")

    def _listed_machines(self) -> list[str]:
        """A first look at the machines table, whose faults are reported in its own turn."""
        with suppress(InvalidInputError):
            table = Table(self._sources.grid(MACHINES), MACHINES, self._sources.options, Findings())
            return [tidy(as_text(name)) for name in table["machine"].values]
        return []

    def _open_periods(self) -> None:
        if PERIODS in self._sources:
            self._periods_table = self._tables.open(PERIODS)

    def _open_demand(self) -> None:
        if WORKLIST in self._sources and DEMAND not in self._sources:
            self._orders = self._routing if isinstance(self._routing, WorkList) else None
        elif self._needs_demand:
            listed = self._periods_table["period"].values if self._periods_table else ()
            known = {*(self.parts.names if self.parts else ()), *(tidy(as_text(v)) for v in listed)}
            self._orders = DemandTable(self._tables.open(DEMAND, known), known)

    def _read_periods(self) -> None:
        orders = self._orders
        labels = orders.labels if orders else None
        if self._periods_table:
            self.periods, self.calendar = read_periods(
                self._periods_table, labels.distinct if labels else ()
            )
        elif orders:
            self.calendar = (
                implied_calendar(orders.table, labels)
                if labels
                else Calendar([_ONLY_PERIOD], {}, "the demand table")
            )
            self.periods = [Period(name) for name in self.calendar.names]

    def _read_demand(self) -> None:
        orders, calendar, routed = self._orders, self.calendar, self.parts
        if not (orders and calendar):
            return
        if isinstance(orders, WorkList):
            self.demand = orders.demand(calendar)
        else:
            bill = self._bill_for(orders)
            known = (
                KnownNames(
                    {*routed.names, *bill.components}, "the routings or the bill of material"
                )
                if bill and routed
                else routed
            )
            has_orders = bool(self._routing and "order" in self._routing.table)
            self.demand = orders.read(calendar, known, needs_orders=has_orders)
            if bill and routed:
                self.demand = bill.explode(self.demand, routed)
        if self._periods_table:
            refuse_work_in_shutdowns(self._periods_table, self.periods, self.demand)

    def _bill_for(self, orders: DemandTable) -> BillOfMaterial | None:
        sources = self._sources
        if not self.parts:
            return None
        if BOM not in sources:
            ask_about_unread_bills(sources, orders.part_names(), self.parts.names)
            return None
        bill = BillOfMaterial(self._tables.open(BOM, known=None))
        bill.check_parents(orders.part_names(), self.parts)
        if bill.applies(orders.part_names(), self.parts, sources.taken[BOM.name].label):
            return bill
        sources.put_back(BOM)
        del self._tables[BOM.name]
        return None

    def _read_routings(self) -> None:
        if not self._routing or (
            self._needs_demand
            and self._routing.table.schema is not WORKLIST
            and not self._orders
            and "order" in self._routing.table
        ):
            return
        self.routings = self._routing.read(self._other_tables())
        has_own_quantities = self._orders and BOM.name not in self._tables
        orders = self._orders.table if self._orders and has_own_quantities else None
        ask_about_lots_of_one(self._routing.table, self.demand, orders)
        if orders:
            ask_about_unread_lots(orders)
        self._refuse_split_routings(self._routing.table)
        self._report_parts_without_work(self._routing.table)
        operations = (operation for part in self.routings.values() for operation in part.operations)
        machines = dict.fromkeys(way.machine for step in operations for way in step.alternatives)
        self.machines = KnownNames(machines, "the routings")

    def _other_tables(self) -> OtherTables:
        orders = self._orders if isinstance(self._orders, DemandTable) else None
        lot_sizes = {}
        if PARTS in self._sources:
            lot_sizes = read_lot_sizes(self._tables.open(PARTS, self.parts or ()))
        return OtherTables(
            days=self.calendar.days if self.calendar else None,
            lot_sizes=lot_sizes | (orders.lot_sizes if orders else {}),
            ordered=orders.ordered if orders else {},
            demanded={name: sum(pieces.values()) for name, pieces in self.demand.items()},
        )

    def _refuse_split_routings(self, table: Table) -> None:
        """A row under "AXLE" would be missing from the load of "Axle", which has the demand.

        A saved plant may have both parts. So in the form that `write_plant` gives, they only get
        the warning about names that look alike.
        """
        is_clean = all(table[role].heading == role for role in ("part", "machine", "minutes"))
        if is_clean and PERIODS in self._sources:
            return
        wanted = {as_typed(name): name for name in self.demand}
        for name, part in self.routings.items():
            lookalike = self.routings.get(wanted.get(as_typed(name), ""))
            if lookalike and name not in self.demand and len(part.operations) == 1:
                cause = f"{quoted(name)} has no demand, but {quoted(lookalike.name)} has"
                table.findings.fault(
                    _place_of(name, table), f"{cause}: {difference(name, lookalike.name)}"
                )

    def _report_parts_without_work(self, table: Table) -> None:
        """A part whose steps all take no time, such as one made outside, has nothing to plan."""
        idle = [
            name
            for name, part in self.routings.items()
            if not any(part.minutes.values()) and any(self.demand.get(name, {}).values())
        ]
        if not idle or self._sources.findings.faults:
            return
        place = _place_of(idle[0], table)
        cause = f"{place}: no step takes any time for {counted(len(idle), 'part')} with demand"
        if self._sources.options.skip_unrouted:
            table.findings.warn("unrouted_parts", f"{cause}, which was left out: {some(idle)}.")
            for name in idle:
                del self.routings[name], self.demand[name]
        else:
            advice = "Give the times, or leave such parts out with --skip-unrouted."
            table.findings.warn("no_work", f"{cause}: {some(idle)}. {advice}")


def _place_of(part: str, table: Table) -> str:
    names = [tidy(as_text(value)) for value in table["part"].values]
    return table.row_place(names.index(part)) if part in names else table.grid.place
