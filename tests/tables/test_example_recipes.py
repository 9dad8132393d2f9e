"""Each system's recipe on a made-up database with its schema, against hours worked on paper."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from cellplan import InvalidInputError
from cellplan.tables import ReadOptions, inspect_plant

RECIPES = Path(__file__).parents[2] / "examples" / "recipes"


@pytest.fixture
def read(tmp_path):
    def read(system, tables):
        """Each table is its columns, and then its rows."""
        with closing(sqlite3.connect(tmp_path / "erp.db")) as database, database:
            for name, (header, *rows) in tables.items():
                columns = [f'"{column}"' for column in header.split(",")]
                database.execute(f'CREATE TABLE "{name}" ({", ".join(columns)})')
                marks = ", ".join("?" * len(columns))
                database.executemany(f'INSERT INTO "{name}" VALUES ({marks})', rows)
        options = ReadOptions.load(RECIPES / f"{system}.toml")
        reading = inspect_plant(f"sqlite:///{tmp_path / 'erp.db'}", options)
        assert [warning.code for warning in reading.warnings] == ["cancelled_orders"]
        return reading

    return read


def minutes(reading):
    return {name: round(60 * hours, 6) for name, hours in reading.totals.hours_by_machine.items()}


def stops(route):
    return [(o.alternatives[0].machine, o.alternatives[0].setup_minutes) for o in route.operations]


def test_odoo(read):
    tables = {
        "product_product": ["id,default_code", (1, "AXLE"), (2, None)],
        "mrp_workcenter": ["id,name,time_start,time_stop", (1, "Saw", 10, 5), (2, "Oven", 30, 0)],
        "mrp_workcenter_capacity": ["workcenter_id,product_id,time_start,time_stop", (2, 2, 40, 5)],
        "mrp_routing_workcenter": ["id,sequence", (1, 20), (2, 10)],
        "mrp_production": [
            "id,name,product_id,product_qty,product_uom_qty,date_start,state",
            (1, "MO/1", 1, 2, 24.0, "2027-01-04 08:00:00", "confirmed"),  # Two dozen.
            (2, "MO/2", 2, 5, 5.0, "2027-02-01 08:00:00", "done"),
            (3, "MO/3", 1, 9, 9.0, "2027-02-01 08:00:00", "draft"),
            (4, "MO/4", 1, 9, 9.0, "2027-02-01 08:00:00", "cancel"),
        ],
        "mrp_workorder": [
            "id,production_id,workcenter_id,operation_id,name,duration_expected,state",
            (1, 1, 2, 1, "Harden", 30 + 3 * 60.0, "pending"),  # Three loads of ten.
            (2, 1, 1, 2, "Cut", 15 + 24 * 2 / 0.8, "ready"),  # At 80 %.
            (3, 2, 2, 1, "Harden", 45 + 60.0, "done"),
            (4, 2, 2, None, "Harden", 20.0, "done"),  # Added by hand, and shorter than a set-up.
            (5, 2, 1, 2, "Cut", 99.0, "cancel"),
            (6, 3, 1, 2, "Cut", 99.0, "pending"),
            (7, 4, 1, 2, "Cut", 99.0, "cancel"),
        ],
    }
    reading = read("odoo", tables)
    assert minutes(reading) == {"Oven": 210 + 105 + 20, "Saw": 75}
    axle, other = reading.plant.parts
    assert (axle.name, axle.demand["2027-01"]) == ("AXLE", 24)
    assert (other.name, other.demand["2027-02"]) == ("product 2", 5)
    assert stops(axle) == [("Saw", 15), ("Oven", 30)]
    assert stops(other) == [("Oven", 45), ("Oven", 20)]


def test_erpnext(read):
    tables = {
        "tabWork Order": [
            "name,production_item,qty,planned_start_date,status",
            ("WO-1", "Axle", 50.0, "2027-01-04 08:00:00.000000", "In Process"),
            *((s, "Axle", 9.0, "2027-01-04", s) for s in ("Draft", "Stopped", "Cancelled")),
        ],
        "tabWork Order Operation": [
            "parent,parenttype,idx,operation,workstation,workstation_type,time_in_mins,batch_size",
            ("WO-1", "Work Order", 3, "Cut", "Saw 1", "Saw", 25.0, 1),
            (
                "WO-1",
                "Work Order",
                1,
                "Cut",
                "Saw 1",
                "Saw",
                12 * 50 / 4,
                4,
            ),  # 12 for a batch of 4.
            ("WO-1", "Work Order", 2, "Harden", "", "Oven", 90.0, 1),  # A fixed time.
            *(
                (s, "Work Order", 1, "Cut", None, None, 9, 1)
                for s in ("Draft", "Stopped", "Cancelled")
            ),
        ],
    }
    reading = read("erpnext", tables)
    assert (minutes(reading), reading.totals.pieces) == ({"Saw 1": 175, "Oven": 90}, 50)
    assert [machine for machine, _ in stops(reading.plant.parts[0])] == ["Saw 1", "Oven", "Saw 1"]


def test_business_central(read):
    tables = {
        "Capacity Unit of Measure": ["Code,Type", ("CH", 1), ("MIN", 2), ("STD", 3), ("SEK", 5)],
        "Work Center": ["No_,Efficiency,Subcontractor No_", ("100", 100, ""), ("900", 100, "V1")],
        "Machine Center": ["No_,Efficiency", ("110", 80)],
        "Prod_ Order Line": [
            "Status,Prod_ Order No_,Line No_,Item No_,Quantity (Base),Scrap _,Due Date",
            (3, "P1", 10000, "AXLE", 100, 0, "2027-01-20 00:00:00"),
            (3, "P1", 20000, "CAM", 50, 10, "2027-01-20 00:00:00"),
            (0, "P1", 10000, "AXLE", 999, 0, "2027-01-20 00:00:00"),
        ],
        "Prod_ Order Routing Line": [
            "Status,Prod_ Order No_,Routing Reference No_,Operation No_,Type,No_,Work Center No_,"
            "Setup Time,Setup Time Unit of Meas_ Code,Run Time,Run Time Unit of Meas_ Code,"
            "Lot Size,Concurrent Capacities,Scrap Factor _ (Accumulated),Fixed Scrap Qty_ (Accum_)",
            # Two set-ups of 30, and 100 * 1.05 + 3 pieces at 5 minutes for 4: 60 + 135.
            (3, "P1", 10000, "10", 0, "100", "100", 0.5, "STD", 5, "MIN", 4, 2, 0.05, 3),
            # 12 minutes, and 100 pieces at 0.6, both at 80 %: 15 + 75.
            (3, "P1", 10000, "20", 1, "110", "100", 12, "MIN", 1, "CH", 0, 1, 0, 0),
            # 55 pieces at 2 minutes, and at 1.
            (3, "P1", 20000, "10", 0, "100", "100", 0, "", 120, "SEK", 1, 1, 0, 0),
            (3, "P1", 20000, "20", 0, "900", "900", 0, "", 1, "MIN", 1, 1, 0, 0),
            (0, "P1", 10000, "10", 0, "100", "100", 9, "MIN", 9, "MIN", 1, 1, 0, 0),
        ],
    }
    app = "437dbf0e-84ff-417a-965d-ed2bb9650972"
    reading = read("business-central", {f"CRONUS${n}${app}": rows for n, rows in tables.items()})
    assert minutes(reading) == {"100": 195 + 110, "110": 90, "900": 55}
    assert reading.totals.pieces == 150
    assert stops(reading.plant.parts[0]) == [("100", 60), ("110", 15)]
    assert [m.name for m in reading.plant.machines if m.kind == "outside"] == ["900"]


def sap(unit):
    routing, old, new, main, top = ("100", "N", "5001"), "20200101", "20270201", "000000", "0" * 8
    orders = [
        ("1", "01", 200, "20270111"),
        ("2", "01", 100, "20270208"),
        ("3", "02", 10, "20270208"),
    ]
    orders.append(("4", "01", 999, "20270208"))
    return {
        "AUFK": [
            "MANDT,AUFNR,WERKS,LOEKZ",
            *(("100", n, "1000", "X" * (n == "4")) for n in "1234"),
        ],
        "AFKO": [
            "MANDT,PLNTY,PLNNR,AUFNR,PLNAL,GAMNG,GSTRP,PLNBEZ,GMEIN,PLNME,PLAUF",
            *((*routing, *order, "AXLE", unit, "ST", order[-1]) for order in orders),
        ],
        "CRHD": [
            "MANDT,OBJTY,OBJID,ARBPL",
            *(("100", "A", n, name) for n, name in (("1", "SAW"), ("2", "LATHE"), ("3", "MILL"))),
            ("200", "A", "1", "OF ANOTHER CLIENT"),
        ],
        "PLAS": [
            "MANDT,PLNTY,PLNNR,PLNAL,PLNFL,PLNKN,ZAEHL,DATUV,LOEKZ",
            (*routing, "01", main, "1", "1", old, ""),
            (*routing, "01", main, "2", "2", old, ""),
            (*routing, "01", main, "2", "3", new, "X"),  # From February, the mill for the lathe.
            (*routing, "01", main, "3", "4", new, ""),
            (*routing, "02", main, "4", "5", old, ""),
            (*routing, "02", "000001", "1", "6", old, ""),
        ],
        "PLPO": [
            "MANDT,PLNTY,PLNNR,PLNKN,ZAEHL,DATUV,LOEKZ,SUMNR,VORNR,ARBID,"
            "VGW01,VGE01,VGW02,VGE02,BMSCH,UMREZ,UMREN",
            (*routing, "1", "1", old, "", top, "0010", "1", 15, "MIN", 1.5, "STD", 100, 1, 1),
            (*routing, "1", "5", new, "", top, "0010", "1", 15, "MIN", 1, "H", 100, 1, 1),
            (
                *routing,
                "2",
                "2",
                old,
                "",
                top,
                "0020",
                "2",
                0.5,
                "H",
                10,
                "MIN",
                1,
                4,
                1,
            ),  # Bars of 4.
            (*routing, "3", "3", new, "", top, "0020", "3", 0, "", 90, "S", 1, 1, 1),
            (*routing, "4", "4", old, "", top, "0010", "2", 5, "MIN", 3, "MIN", 1, 1, 1),
        ],
    }


def test_sap(read):
    reading = read("sap", sap("ST"))
    assert minutes(reading) == {"SAW": 195 + 75, "LATHE": 530 + 35, "MILL": 150}
    assert reading.plant.parts[0].demand == {"2027-01": 200, "2027-02": 110}


def test_a_sap_order_in_another_unit_than_its_routing_is_a_fault(read):
    with pytest.raises(InvalidInputError, match='column "base": "-1" is negative'):
        read("sap", sap("KG"))
