"""Tables in the form that the release documents, with the figures that it read from them."""

import pytest

from cellplan.tables import ReadOptions, inspect_plant, read_plant

DEMAND = "part,period,quantity\nHub,2027,100\n"


def hub(folder, routings, demand=DEMAND, **options):
    (folder / "routings.csv").write_text(routings)
    (folder / "demand.csv").write_text(demand)
    return read_plant(folder, ReadOptions(**options)).parts[0]


@pytest.mark.parametrize("header", ["part,machine,minutes", "Part,Machine,Minutes"])
@pytest.mark.parametrize(
    "name", ["Mill/Turn", "Mill or Turn", "Mill, large", "Mill; Turn", "Mill > t100", "M1 M2"]
)
def test_a_machine_is_one_name_even_if_it_holds_others(tmp_path, header, name):
    routings = f'{header}\nHub,Mill,1\nHub,Turn,2\nHub,M1,3\nHub,"{name}",4\n'
    assert hub(tmp_path, routings).minutes == {"Mill": 1, "Turn": 2, "M1": 3, name: 4}


def test_a_word_after_a_comma_is_no_machine_under_any_header(tmp_path):
    routings = 'Item,Work center,Minutes\nHub,Saw,1\nHub,"Saw, large",2\nHub,"Mill, large",3\n'
    assert hub(tmp_path, routings + "Hub,Mill,4\n").minutes["Saw, large"] == 2


def test_repeated_visits_add_up_beside_a_note(tmp_path):
    rows = "Hub,Saw,2,rough\nHub,Mill,5,rough\nHub,Saw,1,finish\nHub,Mill,4,finish\n"
    assert hub(tmp_path, "part,machine,minutes,note\n" + rows).minutes == {"Saw": 3, "Mill": 9}


def test_equal_quantities_add_up_beside_another_column(tmp_path):
    demand = "part,period,quantity,customer\n"
    demand += "Hub,2027,100,X\nHub,2027,100,Y\nHub,2028,50,X\nHub,2028,50,Y\n"
    part = hub(tmp_path, "part,machine,minutes\nHub,Saw,2\n", demand)
    assert part.demand == {"2027": 200, "2028": 100}


def test_a_lot_of_one_bears_its_whole_setup(tmp_path):
    routings = "Part,Machine,Minutes,Setup minutes,Lot size\nHub,Saw,2,30,1\n"
    assert hub(tmp_path, routings).minutes == {"Saw": 32}


def test_a_column_of_operations_can_be_passed_over(tmp_path):
    routings = "part,operation,machine,minutes\nHub,10,Saw,2\nHub,10,Mill,5\nHub,10,Mill,5\n"
    assert hub(tmp_path, routings, ignore_columns=["operation"]).minutes == {"Saw": 2, "Mill": 10}


@pytest.mark.parametrize("name", ['[{"a":1}]', "[['Saw', 2]]"])
def test_a_machine_may_be_named_like_a_list_of_steps(tmp_path, name):
    field = name.replace('"', '""')
    assert hub(tmp_path, f'part,machine,minutes\nHub,"{field}",4\n').minutes == {name: 4}


@pytest.mark.parametrize("name", ["Hub.", "HUB"])
def test_a_part_with_no_demand_may_look_like_another(tmp_path, name):
    (tmp_path / "periods.csv").write_text("period,hours,transfer_cost\n2027,100,1\n")
    assert hub(tmp_path, f"part,machine,minutes\nHub,Saw,2\n{name},Mill,1\n").minutes == {"Saw": 2}
    reading = inspect_plant(tmp_path)
    assert [part.name for part in reading.plant.parts] == ["Hub", name]
    assert "similar_names" in [warning.code for warning in reading.warnings]
