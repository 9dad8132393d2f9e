"""A made-up shop, put into Tryton through its API. Its mill stands in the wrong hall."""

import random
from collections import Counter
from typing import Any

from examples.tryton.apply import CENTRE, WORK, Tryton

# Name, category and hall.
MACHINES = (
    ("Saw", "Sawing", "North"),
    ("Lathe 1", "Turning", "South"),
    ("Grinder", "Grinding", "North"),
    ("Press", "Pressing", "South"),
    ("Mill", "Milling", "North"),
    ("Drill", "Drilling", "South"),
    ("Lathe 2", "Turning", "North"),
)
ROUTES = {
    "0010": ("Sawing", "Turning", "Grinding"),
    "0020": ("Sawing", "Turning", "Grinding"),
    "Süd-30": ("Sawing", "Turning"),
    "0040": ("Pressing", "Milling", "Drilling"),
    "0050": ("Pressing", "Milling", "Turning", "Drilling"),
}
_CYCLE = "production.work.cycle"


class Shop:
    """`hours` are those booked, by machine, and `pieces` those of their orders, by product."""

    def __init__(self, tryton: Tryton) -> None:
        self._tryton, self._random = tryton, random.Random(1)
        self.hours: Counter[str] = Counter()
        self.pieces: Counter[str] = Counter()
        self._found_company()
        self._add_machines()
        self._add_products()
        self._book([self._order(code, month) for month in (1, 2, 3) for code in [*ROUTES] * 2])
        waiting = tryton("production", "create", [self._order(code, 4) for code in [*ROUTES] * 3])
        tryton("production", "wait", waiting)

    def _add(self, model: str, **values: Any) -> int:
        return int(self._tryton(model, "create", [values])[0])

    def _first(self, model: str, field: str, value: str) -> int:
        return int(self._tryton(model, "search", [[field, "=", value]], 0, 1, None)[0])

    def _found_company(self) -> None:
        currency = self._add("currency.currency", name="Made-up", code="XTS", symbol="¤")
        party = self._add("party.party", name="Made-up Works")
        company = self._add("company.company", party=party, currency=currency)
        user = {"companies": [["add", [company]]], "company": company}
        self._tryton("res.user", "write", [self._first("res.user", "login", "admin")], user)
        self._tryton.context = self._tryton("res.user", "get_preferences", True)
        warehouse = self._first("stock.location", "type", "warehouse")
        self._site = {"company": company, "warehouse": warehouse}

    def _add_machines(self) -> None:
        self._top = self._add(CENTRE, name="Shop", **self._site)
        halls = {
            n: self._add(CENTRE, name=n, parent=self._top, **self._site) for n in ("North", "South")
        }
        kinds = dict.fromkeys(category for _, category, _ in MACHINES)
        categories = {kind: self._add(f"{CENTRE}.category", name=kind) for kind in kinds}
        for name, kind, hall in MACHINES:
            self._add(
                CENTRE, name=name, category=categories[kind], parent=halls[hall], **self._site
            )
        self._operations = {
            kind: self._add("production.routing.operation", name=kind, work_center_category=own)
            for kind, own in categories.items()
        }

    def _add_products(self) -> None:
        unit = self._first("product.uom", "name", "Unit")
        [own] = self._tryton("product.uom", "read", [unit], ["category"])
        dozen = {"name": "Dozen", "symbol": "dz", "factor": 12, "rate": round(1 / 12, 12)}
        self._units = {1: unit, 12: self._add("product.uom", category=own["category"], **dozen)}
        self._products = {}
        for code, route in ROUTES.items():
            goods = {"type": "goods", "default_uom": unit, "producible": True}
            template = self._add("product.template", name=f"Part {code}", products=[], **goods)
            product = self._add("product.product", template=template, suffix_code=code)
            output = {"product": product, "unit": unit, "quantity": 1}
            bom = self._add("production.bom", name=code, outputs=[["create", [output]]])
            steps = [
                {"sequence": 10 * n, "operation": self._operations[kind]}
                for n, kind in enumerate(route, 1)
            ]
            routing = self._add(
                "production.routing", name=code, steps=[["create", steps]], boms=[["add", [bom]]]
            )
            self._products[code] = {"product": product, "bom": bom, "routing": routing}
        self._location = self._first("stock.location", "type", "production")

    def _order(self, code: str, month: int) -> dict[str, Any]:
        """Some are in dozens. Those of the fourth month have not begun."""
        size, count = self._random.choice([1, 12]), self._random.randint(3, 8)
        self.pieces[code] += 12 * count if month < 4 else 0
        day = {
            "__class__": "date",
            "year": 2026,
            "month": month,
            "day": self._random.randint(1, 28),
        }
        return (
            self._products[code]
            | self._site
            | {
                "quantity": 12 * count // size,
                "unit": self._units[size],
                "location": self._location,
                "work_center": self._top,
                "planned_start_date": day,
                "planned_date": day,
                "effective_start_date": day if month < 4 else None,
            }
        )

    def _book(self, orders: list[dict[str, Any]]) -> None:
        """A work has one or two cycles. Some have a cancelled one too, which must not count."""
        tryton = self._tryton
        ids = tryton("production", "create", orders)
        for step in ("wait", "assign_try", "run"):
            tryton("production", step, ids)
        works = tryton.find(WORK, [], "work_center.name")
        done, cancelled = [], []
        for work in works:
            for _ in range(self._random.randint(1, 2)):
                seconds = self._random.randint(3600, 20_000)
                self.hours[work["work_center."]["name"]] += seconds / 3600
                done.append((work["id"], seconds))
            cancelled += [(work["id"], 99_999)] * (self._random.random() < 0.2)
        for cycles, ending in ((done, "do"), (cancelled, "cancel")):
            made = tryton(_CYCLE, "create", [{"work": work} for work, _ in cycles])
            tryton(_CYCLE, "run", made)  # Only a running cycle takes a duration.
            for cycle, (_, seconds) in zip(made, cycles, strict=True):
                duration = {"__class__": "timedelta", "seconds": seconds}
                tryton(_CYCLE, "write", [cycle], {"duration": duration})
            tryton(_CYCLE, ending, made)
