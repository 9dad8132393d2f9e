"""Exports that would be misread without a word, if they were taken at face value."""

import pytest

from cellplan import InvalidInputError
from cellplan.tables import ReadOptions, read_plan
from tests.tables.samples import (
    MINUTES,
    minutes,
    periods,
    pieces,
    rows_of,
    save_workbook,
    warning,
)

LAYOUT = "machine,cell,count\nSäge,North bay,1\nNA,South bay,1\n"


def codes(reading):
    return {notice.code for notice in reading.warnings}


def orders(*days):
    """The nth order is for 10 to the n pieces, so that a sum shows which orders are in it."""
    return "part,date,quantity\n" + "".join(f"007,{day},{10**n}\n" for n, day in enumerate(days))


@pytest.mark.parametrize(
    ("starts", "days"),
    [
        (("2026-04-01", "2027-04-01"), ("2026-04-01", "2027-03-31", "2028-03-31", "2028-04-01")),
        (("2027-01-01", "2027-07-01"), ("2027-01-01", "2027-05-15", "2027-12-31", "2028-01-01")),
        (("2027-01-04", "2027-02-01"), ("2027-01-04", "2027-01-31", "2027-02-28", "2027-03-01")),
        (("2026-04", "2027-04"), ("2026-04-01", "2027-03-31", "2028-03-31", "2028-04-01")),
    ],
)
def test_a_period_runs_from_its_start_up_to_the_next(folder, starts, days):
    table = "period,start\nA,{}\nB,{}\n".format(*starts)
    reading = folder.inspect(periods=table, demand=orders(*days))
    assert pieces(reading.plant) == {"007": {"A": 11, "B": 100}}
    assert "1 order for 1,000 pieces" in warning(reading, "outside_periods")


@pytest.mark.parametrize(
    ("table", "days"),
    [
        ("period,start\nFY27,2027-04-01\n", "2027-04-01 to 2028-03-31"),
        ("period,start\n2027-Q1,2027-02-01\n", "2027-02-01 to 2027-04-30"),
        ("period,end\n2027,2027-03-31\n2028,2028-03-31\n", "2026-04-01 to 2028-03-31"),
        ("period,start,end\nA,2027-01-01,\nB,2027-03-01,2027-09-15\n", "2027-01-01 to 2027-09-15"),
        ("period\n2027-H1\n2027-H2\n", "2027-01-01 to 2027-12-31"),
        ("Week\n202713\n202714\n", "2027-03-29 to 2027-04-11"),
        (
            "period,start\nP1,2027-01-04\nP2,2027-02-01\nP3,2027-03-01\nP4,2027-04-05\n"
            "P5,2027-05-03\nP6,2027-05-31\n",
            "2027-01-04 to 2027-07-04",
        ),
    ],
)
def test_the_days_that_the_periods_cover_are_stated(folder, table, days):
    reading = folder.inspect(periods=table, demand=orders("2027-04-02", "2031-01-01"))
    assert f"({days})" in warning(reading, "outside_periods")


def test_periods_may_not_overlap(folder):
    table = "period,start,end\nA,2027-01-01,2027-07-01\nB,2027-07-01,2027-12-31\n"
    assert pieces(folder.read(periods=table, demand=orders("2027-07-01"))) == {"007": {"B": 1}}
    refusal = folder.refusal(periods=table.replace("07-01\nB", "08-31\nB"))
    assert 'row 2, column "end": is after the start of the next' in refusal
    refusal = folder.refusal(periods="period,start\nA,2027-01-01\nB,2027-01-01\n")
    assert 'row 3, column "start": is the same day' in refusal


def test_periods_named_by_the_first_days_of_fiscal_years(folder):
    plant = folder.read(
        periods="period\n2026-04-01\n2027-04-01\n", demand=orders("2027-01-15", "2028-01-15")
    )
    assert pieces(plant) == {"007": {"2026-04-01": 1, "2027-04-01": 10}}


def test_a_periods_last_day_is_heeded(folder):
    table = "period,start,end\nA,2027-01-04,2027-01-20\nB,2027-02-01,2027-06-30\n"
    plant = folder.read(periods=table, demand=orders("2027-01-20", "2027-01-21", "2027-06-30"))
    assert pieces(plant) == {"007": {"A": 1, "B": 100}}
    refusal = folder.refusal(periods=table.replace("06-30", "01-30"), demand=orders("2027-01-20"))
    assert 'row 3, column "end": is before' in refusal


@pytest.mark.parametrize(
    "weeks", [("202701", "202711", "202714"), ("1/2027", "11/2027", "14/2027")]
)
def test_numbers_under_a_heading_of_weeks_are_not_months(folder, weeks):
    demand = orders(*weeks).replace("date", "Week")
    plant = folder.read(ReadOptions(period_length="quarter"), demand=demand)
    assert pieces(plant) == {"007": {"2027-Q1": 11, "2027-Q2": 100}}


def test_a_run_of_months_may_cross_the_new_year(folder):
    plant = folder.read(demand=orders("Oct", "Jan", "Nov", "Dec"))
    assert periods(plant) == ["Oct", "Nov", "Dec", "Jan"]


@pytest.mark.parametrize(
    ("named", "planned", "is_warned_of"),
    [
        ("Oct Jan Nov", "Oct Nov Jan", True),
        ("Oct Jan Apr Jul", "Oct Jan Apr Jul", True),
        ("Jan Jun Nov", "Jan Jun Nov", False),
        ("Mar Jan Feb", "Jan Feb Mar", False),
    ],
)
def test_months_with_gaps_and_no_year(folder, named, planned, is_warned_of):
    reading = folder.inspect(demand=orders(*named.split()))
    assert periods(reading.plant) == planned.split()
    assert ("period_order" in codes(reading)) == is_warned_of


@pytest.mark.parametrize("year", ["", " 2027"])
def test_a_quarters_subtotal_is_not_a_period(folder, year):
    header = [name + year for name in ("Jan", "Feb", "Mar", "Q1", "Apr", "May", "Jun", "Q2", "H1")]
    plant = folder.read(demand=f"part,{','.join(header)}\n007,1,2,3,6,4,,6,10,16\n")
    assert len(plant.periods) == 6
    assert sum(pieces(plant)["007"].values()) == 16


def test_a_quarter_among_months_that_is_not_their_sum_is_asked_about(folder):
    demand = "part,Jan,Feb,Mar,Q1\n007,1,2,3,7\n"
    assert 'column "Q1": "Q1" stands among months' in folder.refusal(demand=demand)
    plant = folder.read(ReadOptions(ignore_columns=["Q1"]), demand=demand)
    assert periods(plant) == ["Jan", "Feb", "Mar"]


@pytest.mark.parametrize(
    ("heading", "kept", "gone"),
    [("Status", "Open", "Void"), ("Status", "REL", "CNCL"), ("VoidLine", "False", "True")],
)
def test_withdrawn_orders_are_left_out(folder, heading, kept, gone):
    demand = f"part,period,quantity,{heading}\n007,T1,1,{kept}\n007,T1,10,{gone}\n"
    reading = folder.inspect(demand=demand)
    assert pieces(reading.plant) == {"007": {"T1": 1}}
    assert "row 3" in warning(reading, "cancelled_orders")


def test_a_deleted_operation_is_left_out_and_still_names_the_part_below_it(folder):
    routings = "part,machine,minutes,LOEKZ\n007,Säge,1.5,\n,NA,12,\nBolt,Säge,9,X\n,NA,30,\n"
    reading = folder.inspect(routings=routings)
    assert minutes(reading.plant) == MINUTES
    assert "1 deleted operation" in warning(reading, "deleted_operations")


def test_only_the_demand_among_key_figures_is_read(folder):
    demand = "part,Key figure,2027-01,2027-02\n007,Forecast,1,2\n007,Revenue,50,100\n"
    reading = folder.inspect(demand=demand)
    assert pieces(reading.plant) == {"007": {"2027-01": 1, "2027-02": 2}}
    assert 'row 3, column "Key figure"' in warning(reading, "other_figures")
    assert '--only "Key figure=Orders"' in folder.refusal(
        demand=demand.replace("Revenue", "Orders")
    )


def test_each_of_several_flags_withdraws_its_rows(folder):
    demand = (
        "part,period,quantity,VoidLine,VoidOrder,Status\n007,T1,1,False,False,Not cancelled\n"
        "007,T1,10,False,True,\n007,T1,100,True,False,\n007,T1,1000,False,False,REL DLFL\n"
    )
    assert pieces(folder.read(demand=demand)) == {"007": {"T1": 1}}


@pytest.mark.parametrize(
    ("heading", "unit", "is_warned_of"),
    [
        ("Qty. per Unit of Measure", "12", True),
        ("Qty. per Unit of Measure", "1.00", False),
        ("MEINS", "TST", True),
        ("MEINS", "KG", False),
    ],
)
def test_orders_that_are_all_in_packs_are_warned_of(folder, heading, unit, is_warned_of):
    reading = folder.inspect(demand=f"part,period,quantity,{heading}\n007,T1,1,{unit}\n")
    assert ("mixed_units" in codes(reading)) == is_warned_of


def test_orders_in_other_units_are_warned_of(folder):
    demand = "part,period,quantity,UoM\n007,T1,1,PCS\nBolt,T1,1,ea\n"
    assert not folder.inspect(demand=demand).warnings
    assert '"BOX"' in warning(folder.inspect(demand=demand + "007,T1,1,BOX\n"), "mixed_units")


def test_an_order_without_a_date_does_not_take_anothers(folder):
    demand = (
        "Order Reference,Delivery Date,Order Lines/Product,Order Lines/Quantity\n"
        "S1,2027-02-02,007,5\n,,Bolt,20\nS2,,007,7\n"
    )
    assert 'row 4, column "Delivery Date": is empty' in folder.refusal(demand=demand)


def test_nor_does_it_after_a_cancelled_order(folder):
    demand = (
        "Order Reference,Delivery Date,Status,Order Lines/Product,Order Lines/Quantity\n"
        "S1,2027-02-02,Open,007,5\n,,,Bolt,20\nS2,2027-03-02,Cancelled,007,9\nS3,,Open,007,7\n"
    )
    assert 'row 5, column "Delivery Date": is empty' in folder.refusal(demand=demand)


def test_flat_orders_that_take_the_date_above_are_warned_of(folder):
    demand = "Order No,Date,Part,Qty\n1,2027-02-02,007,5\n1,,Bolt,2\n2,,007,7\n3,,007,7\n"
    message = warning(folder.inspect(demand=demand), "blank_name")
    assert 'row 4, column "Date" is empty (and in 1 more row)' in message


@pytest.mark.parametrize("heading", ["Weight (kg)", "Blank [mm]", "Value (EUR)"])
def test_a_remark_with_a_unit_is_not_a_machine(folder, heading):
    routings = f"part,{heading},Säge,NA\n007,4,1.5,12\nBolt,2,,30\n"
    assert minutes(folder.read(ReadOptions(time_unit="minutes"), routings=routings)) == MINUTES


def test_constraints_under_other_headings_are_read_or_warned_of(folder):
    machines = "Machine,Fixed,Qty,Area (m2),Move cost\nSäge,yes,1,4,900\nNA,no,2,6,500\n"
    reading = folder.inspect(machines=machines)
    read = [(m.kind, m.available, m.space, m.relocation_cost) for m in reading.plant.machines]
    assert read == [("fixed", 1, 4, None), ("movable", 2, 6, None)]
    message = warning(reading, "ignored_column")
    assert '--column "machines.relocation_cost=Move cost"' in message
    assert "halve" in message


@pytest.mark.parametrize(
    ("table", "text", "heading"),
    [
        ("periods", "period,max moves\n2027-01,1\n2027-02,1\n", "max moves"),
        ("periods", "period,Shifts\n2027-01,1\n2027-02,2\n", "Shifts"),
        ("machines", "machine,Bolted down\nSäge,yes\nNA,no\n", "Bolted down"),
        ("machines", "machine,Cell\nSäge,North\nNA,South\n", "Cell"),
        ("cells", "cell,Most machines\nNorth,4\n", "Most machines"),
        ("layout", "machine,cell,count,Fixed\nNA,North,1,x\nSäge,North,1,\n", "Fixed"),
        ("pins", "part,cell,Until\n007,North,2027-01\n", "Until"),
    ],
)
def test_an_unread_column_that_may_constrain_is_warned_of(folder, table, text, heading):
    assert f'"{heading}"' in warning(folder.inspect(**{table: text}), "ignored_column")
    assert not folder.inspect(ReadOptions(ignore_columns=[heading]), **{table: text}).warnings


def test_columns_that_only_describe_are_not_warned_of(folder):
    machines = "machine,Maker,Cost center,Notes\nSäge,Acme,4100,1\nNA,Bolt & Co,4200,\n"
    assert not folder.inspect(machines=machines).warnings


def test_a_table_under_another_name_is_warned_of(folder):
    reading = folder.inspect(floor_space="cell,max_space\nA,12\n", staff="cell,name,age\nA,B,1\n")
    assert '--table "cells=floor_space.csv"' in warning(reading, "ignored_table")


def test_a_pin_to_a_cell_that_no_other_table_has_is_warned_of(folder):
    reading = folder.inspect(layout=LAYOUT, pins="part,cell\n007,Sth bay\n")
    assert 'row 2, column "cell": "Sth bay"' in warning(reading, "new_cell")
    assert 'nearest is "South bay"' in warning(reading, "new_cell")


def test_where_a_shared_machine_stands_is_no_cell(folder):
    reading = folder.inspect(
        machines="machine,kind\nSäge,\nNA,shared\n",
        layout=LAYOUT,
        pins="part,cell\n007,South bay\n",
    )
    assert warning(reading, "new_cell").endswith('beside "North bay".')


def test_a_mistyped_cell_in_an_edited_plan_is_caught(folder, tmp_path):
    plant = folder.read(layout=LAYOUT)

    def read(cell):
        sheets = {
            "part_cells": rows_of(f"part,period,cell\n007,2027-01,{cell}"),
            "machine_cells": rows_of("machine,cell,period,count\nNA,South bay,2027-01,1"),
        }
        return read_plan(save_workbook(tmp_path / "plan.xlsx", sheets), plant)

    assert not read("North bay").warnings
    assert 'nearest is "North bay"' in warning(read("Nort bay"), "new_cell")
    with pytest.raises(InvalidInputError, match=r"row 2.*letter case"):
        read("north bay")


def test_a_workbook_knows_the_cells_that_its_plan_opened(folder, tmp_path):
    def read(cell, plant):
        sheets = {
            "part_cells": rows_of(f"part,period,cell\n007,2027-01,{cell}"),
            "machine_cells": rows_of("machine,cell,period,count\nNA,Cell 3,2027-01,1"),
            "cell_loads": rows_of("cell,period,load\nCell 3,2027-01,1"),
        }
        return read_plan(save_workbook(tmp_path / "plan.xlsx", sheets), plant)

    for plant in folder.read(), folder.read(layout=LAYOUT):
        assert not read("Cell 3", plant).warnings
        assert 'nearest is "Cell 3"' in warning(read("Cel 3", plant), "new_cell")
        with pytest.raises(InvalidInputError, match=r'"part_cells", row 2.*letter case'):
            read("cell 3", plant)
