"""Made-up exports with the columns and units of ERP systems. Expected times are worked by hand."""

import pytest

from cellplan.tables import ReadOptions
from tests.tables.samples import MINUTES, PERIODS, PIECES, minutes, pieces, warning

ROUTINGS = {
    "SAP": "MATNR;VORNR;ARBPL;BMSCH;VGW02;VGE02\n"
    "007;0010;Säge;100,000;9.000,000;S\n"
    "007;0020;NA;10,000;2,000;STD\n"
    "Bolt;0010;NA;1,000;30,000;MIN",
    "SAP with set-up": "PLPO-MATNR;ARBPL;LOSGR;BMSCH;VGW01;VGE01;VGW02;VGE02\n"
    "007;Säge;60;10;0,5;H;10;MIN\n007;NA;60;1;0;;12;MIN\nBolt;NA;4;2;40;MIN;40;MIN",
    "SAP list": "Arbeitspläne\n"
    "-------\n"
    "|Material|Arbeitsplatz|Rüstzeit|Einh.|Maschinenzeit|Einh.|Losgröße|\n"
    "|-------|\n"
    "|007 |Säge| 1|H  |0,5|MIN|60|\n"
    "|007 |NA| 0|MIN|0,2|H|60|\n"
    "|Bolt|NA|60|MIN|0,25|H|4|\n"
    "-------",
    "Business Central": "Routing No.,Operation No.,Type,"
    "Work Center No.,Setup Time,Run Time,Wait Time,"
    "Setup Time Unit of Meas. Code,Run Time Unit of Meas. Code,Lot Size\n"
    "007,10,Work Center,Säge,1,90,5,HOURS,MINUTES,100\n"
    "007,20,Work Center,NA,0,20,5,DAYS,100/HOUR,0\n"
    "Bolt,10,Work Center,NA,30,2,5,MINUTES,HOURS,5",
    "Odoo": "Product,BoM Lines/Product,Operations/Operation,"
    "Operations/Work Center,Operations/Duration,"
    "Operations/Manual Duration\n"
    "007,Bar,Cut,Säge,9,01:30\n"
    ",Pin,Drill,NA,9,12:00\n"
    ",Cap,,,,\n"
    "Bolt,Bar,Drill,NA,9,30:00",
    "Odoo fields": "id,product_tmpl_id,"
    "operation_ids/workcenter_id/name,operation_ids/time_cycle_manual\n"
    "b1,007,Säge,1.5\n,,NA,12.0\nb2,Bolt,NA,30.0",
    "Odoo German": "Produkt;Vorgänge/Arbeitsplatz;Vorgänge/Manuelle Dauer\n"
    "007;Säge;1,5\n"
    ";NA;12\n"
    "Bolt;NA;30",
    "ERPNext": "ID,Item,Item Name,Quantity,Item Code (Items),Operation (Operations),"
    "Workstation (Operations),Operation Time (Operations),Hour Rate (Operations)\n"
    "BOM-1,007,Shaft,1,Bar,Cut,Säge,1.5,80\n"
    ",,,,,Drill,NA,12,80\n"
    "BOM-2,Bolt,Bolt,1,Bar,Drill,NA,30,80",
    "ERPNext fields": "item_code,workstation,time_in_mins\n007,Säge,1.5\n007,NA,12\nBolt,NA,30",
    "Epicor times": "PartNum,OprSeq,ResourceGrpId,ProdStandard,StdFormat,StdBasis\n"
    "007,10,Säge,25,HP,M\n007,20,NA,1200,MP,C\nBolt,10,NA,5000,HP,T",
    "Epicor rates": "PartOpr_PartNum,ResourceGrpID,ProdStandard,StdFormat,StdBasis\n"
    "007,Säge,40,PH,E\n007,NA,5,PH,\nBolt,NA,0.5,HP,E",
    "unit in the header": "Part No.,Work centre,Cycle time [s]\n"
    "007,Säge,90\n"
    "007,NA,720\n"
    "Bolt,NA,1800",
    "hours a hundred": "Part,Machine,Run time (h/100 pcs)\n007,Säge,2.5\n007,NA,20\nBolt,NA,50",
    "a rate": "Part,Machine,Pieces per hour\n007,Säge,40\n007,NA,5\nBolt,NA,2",
    "unit in each cell": "Part,Machine,Time\n007,Säge,90 s\n007,NA,0:12:00\nBolt,NA,0.5h",
    "unit column": "Part,Machine,Run time,Run time unit\n"
    "007,Säge,90,sec\n"
    "007,NA,12,Min.\n"
    "Bolt,NA,.5,h",
    "unit row": "Part,Machine,Time\n,,[s]\n007,Säge,90\n007,NA,720\nBolt,NA,1800",
    "metres beside hours": "Part,Machine,Hours,Unit\n007,Säge,.025,M\n007,NA,.2,M\nBolt,NA,.5,M",
    "unit of the part": "Part,Unit,Machine,Minutes\n007,PCS,Säge,1.5\n007,PCS,NA,12\nBolt,M,NA,30",
    "clean with set-up": "part,machine,minutes,setup_minutes,lot_size\n"
    "007,Säge,1,25,50\n"
    "007,NA,12,,\n"
    "Bolt,NA,20,100,10",
    "run time and a lot": "Part,Machine,Run time (min),Setup (h),Batch size\n"
    "007,Säge,1,1,120\n"
    "007,NA,12,0,120\n"
    "Bolt,NA,20,1,6",
}
DEMAND = {
    "SAP": "PLNUM;MATNR;GSMNG;MEINS;PSTTR;PEDTR\n1;007;1.000,000;ST;20261220;20270103\n"
    "2;007;200,000;ST;20261220;20270131\n"
    "3;007;80,000;ST;20270120;20270201\n"
    "4;Bolt;5,000;ST;20270120;20270228",
    "Business Central": "Item No.,Order Date,Due Date,Remaining Quantity,Quantity\n"
    '007,12/1/2026,1/15/2027,1,"1,200"\n007,12/1/2026,2/3/2027,1,80\nBolt,12/1/2026,2/3/2027,1,5',
    "Odoo": "Order Reference,Delivery Date,Status,Order Lines/Product,Order Lines/Quantity\n"
    "S1,2027-01-05 08:00:00,Sales Order,007,1200\n"
    "S2,2027-02-05 08:00:00,Sales Order,007,80\n"
    ",,,Bolt,5\n"
    "S3,2027-02-06 08:00:00,Cancelled,007,999\n,,,Bolt,999",
    "ERPNext": "ID,Date,Delivery Date,Item Code (Items),Delivery Date (Items),Qty (Items)\n"
    "SO-1,01-12-2026,28-02-2027,007,15-01-2027,1200\n,,,007,15-02-2027,80\n,,,Bolt,28-02-2027,5",
    "Epicor": "OrderNum,PartNum,NeedByDate,OrderQty\n"
    "1,007,01/15/2027,1200\n"
    "2,007,02/01/2027,80\n"
    "2,Bolt,02/01/2027,5",
}


@pytest.mark.parametrize("system", ROUTINGS)
def test_routings_come_out_in_minutes_a_piece(folder, system):
    reading = folder.inspect(routings=ROUTINGS[system])
    assert (minutes(reading.plant), reading.warnings) == (MINUTES, ())


@pytest.mark.parametrize("system", DEMAND)
def test_orders_come_out_by_period(folder, system):
    assert pieces(folder.read(demand=DEMAND[system], periods=PERIODS)) == PIECES


def test_another_sap_time_brings_its_own_unit(folder):
    routings = "MATNR;ARBPL;VGW02;VGE02;VGW03;VGE03\n007;NA;1;MIN;2;H\nBolt;NA;1;MIN;6;S"
    options = ReadOptions(columns={"routings.minutes": "vgw03"})
    reading = folder.inspect(options, routings=routings)
    assert minutes(reading.plant) == {"007": {"NA": 120}, "Bolt": {"NA": 0.1}}
    assert reading.tables[0].ignored_columns == ("VGW02", "VGE02")


def test_any_column_can_be_mapped(folder):
    columns = {"routings.part": "Pièce", "routings.machine": "Poste", "routings.minutes": "Temps"}
    routings = "Temps,Poste,Pièce\n90,Säge,007\n720,NA,007\n1800,NA,Bolt"
    plant = folder.read(ReadOptions(columns=columns, time_unit="seconds"), routings=routings)
    assert minutes(plant) == MINUTES


@pytest.mark.parametrize(
    ("routings", "cause"),
    [
        ("Part,Machine,Time\n007,NA,1\nBolt,NA,1", "--time-unit"),
        ("Part,Machine,Std time\n007,NA,1\nBolt,NA,1", "--time-unit"),
        ("Plant H\nPart,Machine,Time\n007,NA,1\nBolt,NA,1", "--time-unit"),
        ("Hours per shift: 8\nPart,NA,Saw\n007,1,2\nBolt,2,3", "--time-unit"),
        ("MATNR,ARBPL,VGW02,VGE02\n007,NA,1,H\nBolt,NA,1,", 'row 3, column "VGW02"'),
        ("MATNR,ARBPL,VGW02,VGE02\n007,NA,1,H\nBolt,NA,1,TAG", "--day-hours 8"),
        ("MATNR,ARBPL,VGW02,VGE02\n007,NA,1,H\nBolt,NA,1,KG", '"KG" is not a known unit'),
        ("PartNum,ResourceGrpId,ProdStandard,StdFormat\n007,NA,1,HR\nBolt,NA,1,HP", "HP, MP"),
        ("part,machine,minutes,Setup,lot_size\n007,NA,1,5,5\nBolt,NA,1,5,5", "--setup-unit"),
        ("Part,Machine,Minutes per lot\n007,NA,1\nBolt,NA,1", "--lot-size"),
    ],
)
def test_a_time_without_a_known_unit_is_asked_about(folder, routings, cause):
    assert cause in folder.refusal(routings=routings)


def test_set_up_needs_a_lot_to_be_spread_over(folder):
    routings = "part,machine,minutes,setup_minutes\n007,NA,1,30\nBolt,NA,2,0"
    assert "--lot-size" in warning(folder.inspect(routings=routings), "setup_left_out")
    assert minutes(folder.read(ReadOptions(lot_size=60), routings=routings))["007"] == {"NA": 1.5}


def test_a_parents_base_quantity_holds_for_its_children(folder):
    routings = (
        "Item,Quantity,Workstation (Operations),Operation Time (Operations)\n"
        "007,10,Säge,15\n"
        ",,NA,120\n"
        "Bolt,1,NA,30"
    )
    assert "routings.base_quantity=Quantity" in folder.refusal(routings=routings)
    options = ReadOptions(columns={"routings.base_quantity": ""})
    assert minutes(folder.read(options, routings=routings))["007"] == {"Säge": 15, "NA": 120}
    options = ReadOptions(columns={"routings.base_quantity": "Quantity"})
    assert minutes(folder.read(options, routings=routings)) == MINUTES


@pytest.mark.parametrize(
    ("routings", "options", "code"),
    [
        ("MATNR,ARBPL,BMSCH,minutes\n007,NA,10,1\nBolt,NA,,1", {}, "blank_base_quantity"),
        ("part,machine,minutes\n007,NA,1\nBolt,NA,1", {"time_unit": "h"}, "unit_overridden"),
        ("part,machine,minutes\n007,NA,1\n,Saw,1\nBolt,NA,1", {}, "blank_name"),
    ],
)
def test_doubtful_routings_are_warned_of(folder, routings, options, code):
    assert "routings.csv" in warning(
        folder.inspect(ReadOptions(**options), routings=routings), code
    )


def test_a_machines_year_is_not_taken_for_a_period(folder):
    plant = folder.read(machines="No.,Year,Space\nNA,2027,4\n", periods="period\n2027\n")
    assert (plant.machines[0].space, plant.machines[0].by_period) == (4, ())
