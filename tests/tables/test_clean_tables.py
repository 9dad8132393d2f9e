"""The tables as documented, and the faults that can be made in them."""

from pathlib import Path

import pytest

from cellplan import Cell, Installation, Machine, MachinePeriod, Part, Period, Pin, Plant
from cellplan.tables import ReadOptions, read_plant
from tests.tables.samples import (
    DEMAND,
    MINUTES,
    PERIODS,
    PIECES,
    ROUTINGS,
    minutes,
    pieces,
    warning,
)


def test_every_table_and_column_is_read(folder):
    plant = folder.read(
        periods="period,hours,transfer_cost,relocation_cost,max_changes\n"
        "2027-01,160,2,900,\n2027-02,150,2.5,,3\n",
        machines="machine,period,relocation_cost,availability,available,space,kind\n"
        "Säge,,500,0.9,2,4.5,fixed\nNA,2027-02,,,3,,Shared\n",
        layout="machine,cell,count\nSäge,West,2\nNA,,1\n",
        cells="cell,period,max_space\nWest,,20\nWest,2027-02,10\nEast,,\n",
        pins="part,cell,period\n007,West,\nBolt,East,2027-02\n",
    )
    assert plant == Plant(
        tuple(Part(name, MINUTES[name], PIECES[name]) for name in ("007", "Bolt")),
        (
            Period("2027-01", hours=160, transfer_cost=2, relocation_cost=900),
            Period("2027-02", hours=150, transfer_cost=2.5, max_changes=3),
        ),
        (
            Machine(
                "Säge", relocation_cost=500, availability=0.9, available=2, space=4.5, kind="fixed"
            ),
            Machine("NA", kind="shared", by_period=(MachinePeriod("2027-02", available=3),)),
        ),
        cells=(Cell("West", max_space=20, max_space_by_period={"2027-02": 10}), Cell("East")),
        layout=(Installation("Säge", "West", 2), Installation("NA", "", 1)),
        pins=(Pin("007", "West"), Pin("Bolt", "East", "2027-02")),
    )


def test_repeated_pairs_add_up_without_float_noise(folder):
    plant = folder.read(
        routings="part,machine,minutes\nA,Saw,0.1\nA,Saw,0.2\n",
        demand="part,period,quantity\nA,T1,0.1\nA,T1,0.2\n",
    )
    assert plant.parts == (Part("A", {"Saw": 0.3}, {"T1": 0.3}),)


def test_hours_and_costs_are_never_invented(folder):
    assert folder.read().periods == (Period("2027-01"), Period("2027-02"))


def test_options_set_hours_and_costs_and_say_what_they_replace(folder):
    reading = folder.inspect(ReadOptions(hours=100, relocation_cost=7), periods=PERIODS)
    assert reading.plant.periods[1] == Period(
        "2027-02", hours=100, transfer_cost=2, relocation_cost=7
    )
    assert "--hours 100" in warning(reading, "overridden")


def test_a_json_plant_takes_options_too(folder, tmp_path):
    folder.read().save(tmp_path / "plant.JSON")
    plant = read_plant(tmp_path / "plant.JSON", ReadOptions(hours=9))
    assert (minutes(plant), pieces(plant), plant.periods[0].hours) == (MINUTES, PIECES, 9)


def test_machines_missing_from_their_table_are_added_with_a_hint(folder):
    reading = folder.inspect(machines="machine,space\nNA,2\nSägee,3\n")
    assert [machine.name for machine in reading.plant.machines] == ["NA", "Sägee", "Säge"]
    assert 'Is "Sägee" meant to be "Säge"?' in warning(reading, "unlisted_machine")


def test_a_machine_only_in_the_layout_makes_all_machines_listed(folder):
    plant = folder.read(layout="machine,cell,count\nOven,A,1\n")
    assert [machine.name for machine in plant.machines] == ["Säge", "NA", "Oven"]


@pytest.mark.parametrize(
    ("table", "text", "place", "cause"),
    [
        ("routings", ROUTINGS + "Bolt,Saw,-1\n", 'row 5, column "minutes"', "negative"),
        ("routings", ROUTINGS + "Bolt,Saw,\n", 'row 5, column "minutes"', "is empty"),
        ("routings", ROUTINGS + "Bolt,,4\n", 'row 5, column "machine"', "is empty"),
        ("routings", ROUTINGS + ",Saw,4\n", 'row 5, column "part"', "is empty"),
        ("routings", ROUTINGS + "#N/A,Saw,4\n", 'row 5, column "part"', "formula that failed"),
        ("routings", ROUTINGS + "Bolt,Saw,1,5\n", "row 5", "more values than the header"),
        ("routings", ROUTINGS + '"Bolt,Saw,1\nA,B,2\n', "row 5", "not closed"),
        ("routings", "part,machine\n007,NA\n", "row 1", "--column routings.minutes=HEADER"),
        ("routings", "part,machine,minutes,Minutes\n007,NA,1,2\n", "row 1", "could both be"),
        ("routings", "part,machine,minutes\n", "routings.csv", "no rows"),
        ("routings", ROUTINGS + "Bolt,S\x05w,1\n", "row 5", "control character"),
        ("routings", "", "routings.csv", "is empty"),
        ("demand", DEMAND + "7,2027-01,1\n", 'row 5, column "part"', "leading zeros"),
        ("demand", DEMAND + "BOLT,2027-01,1\n", 'row 5, column "part"', "letter case"),
        ("demand", DEMAND + "Nut,2027-01,1\n", 'row 5, column "part"', "--skip-unrouted"),
        ("demand", DEMAND + "Bolt,2027-03,1\n", 'row 5, column "period"', "2027-01 to 2027-02"),
        ("demand", DEMAND + "Bolt,,1\n", 'row 5, column "period"', "is empty"),
        ("demand", DEMAND + "Bolt,2027-01,\n", 'row 5, column "quantity"', "is empty"),
        ("periods", PERIODS + "2027-02,1,1\n", 'row 4, column "period"', "listed twice"),
        ("periods", PERIODS.replace("150", "0"), 'row 3, column "hours"', "above 0"),
        ("machines", "machine,available\nNA,1.5\n", 'row 2, column "available"', "whole number"),
        ("machines", "machine,availability\nNA,1.5\n", "row 2", "write 0.8 or 80%"),
        ("machines", "machine,kind\nNA,heavy\n", 'row 2, column "kind"', "fixed or shared"),
        ("machines", "machine,space\nNA,1\nNA,2\n", "row 3", "listed twice"),
        ("machines", "machine,space\nsäge,1\n", 'row 2, column "machine"', "letter case"),
        ("machines", "machine,period\nNA,2028-01\n", 'row 2, column "period"', "not a period"),
        ("layout", "machine,cell,count\nna,A,1\n", 'row 2, column "machine"', "letter case"),
        ("layout", "machine,cell,count\nNA,,1\n", 'row 2, column "cell"', "shared machine"),
        ("cells", "cell,max_space\nA,1\nA,2\n", "row 3", "listed twice"),
        ("pins", "part,cell\nBolts,A\n", 'row 2, column "part"', 'nearest is "Bolt"'),
    ],
)
def test_a_fault_is_named_with_its_file_place_and_cause(folder, table, text, place, cause):
    (fault,) = folder.refusal(**{"periods": PERIODS, table: text}).splitlines()
    assert f"{table}.csv" in fault
    assert place in fault
    assert cause in fault


def test_the_faults_of_all_tables_come_at_once(folder):
    faults = folder.refusal(
        routings=ROUTINGS + "Bolt,Saw,x\n",
        demand=DEMAND + "Nut,2027-01,y\n",
        machines="colour\nred\n",
        pins="part,cell\nNut,A\n",
    ).splitlines()
    files = [Path(fault.split(".csv")[0]).name for fault in faults]
    assert sorted(files) == ["demand", "demand", "machines", "pins", "routings"]


def test_a_flood_of_faults_is_summed_up(folder):
    lines = "".join(f"P{n},2027-01,1\n" for n in range(5000))
    (question,) = folder.refusal(demand=DEMAND + lines).splitlines()
    assert "4,999 more rows" in question
    lines = "".join(f"Bolt,2027-01,x{n}\n" for n in range(5000))
    faults = folder.refusal(demand=DEMAND + lines).splitlines()
    assert len(faults) == 9
    assert "4,992 more faults" in faults[-1]


def test_unrouted_parts_can_be_left_out_but_misspelt_ones_cannot(folder):
    options = ReadOptions(skip_unrouted=True)
    reading = folder.inspect(options, demand=DEMAND + "Nut,2027-01,1\n")
    assert pieces(reading.plant) == PIECES
    assert '"Nut"' in warning(reading, "unrouted_parts")
    assert "leading zeros" in folder.refusal(options, demand=DEMAND + "7,2027-01,1\n")


@pytest.mark.parametrize(
    ("tables", "code", "named"),
    [
        ({"routings": ROUTINGS + "Nut,NA,9\n"}, "no_demand", '"Nut"'),
        ({"machines": "machine\nSäge\nNA\nOven\n"}, "unused_machine", '"Oven"'),
        ({"routings": ROUTINGS + "Bolt,Mill,9000\n"}, "odd_time", '9,000 minutes on "Mill"'),
        ({"routings": ROUTINGS + "Bolt,säge,2\n"}, "similar_names", '"Säge" and "säge"'),
        ({"routings": ROUTINGS + "1.23457E+11,NA,9\n"}, "rounded_names", "1.23457E+11"),
        ({"machines": "machine,availabilty\nNA,0.5\nSäge,1\n"}, "ignored_column", "availabilty"),
        ({"layouts": "machine,cell,count\nNA,A,1\n"}, "ignored_table", "--table"),
        ({"machines": "machine,space\n"}, "empty_table", "machines.csv"),
    ],
)
def test_suspect_data_is_warned_of(folder, tables, code, named):
    assert named in warning(folder.inspect(**tables), code)


def test_a_sound_plant_has_no_warnings(folder):
    assert folder.inspect(periods=PERIODS).warnings == ()
