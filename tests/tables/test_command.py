"""`cellplan check`, and the reading flags that other commands share."""

from functools import partial

import pytest

from cellplan import InvalidInputError
from cellplan.cli._reading import ReadingFlags
from tests.tables.samples import DEMAND, MINUTES, PERIODS, ROUTINGS, minutes

SAP = (
    "Arbeitsplan\n"
    "MATNR;VORNR;ARBPL;VGW02;VGE02\n"
    "007;10;Säge;1,5;MIN\n"
    "007;20;NA;0,2;H\n"
    "Bolt;10;NA;30;MIN\n"
)


@pytest.fixture
def check(cellplan):
    return partial(cellplan, "check")


def test_check_says_how_it_read_and_writes_clean_tables(check, folder, tmp_path):
    path = folder.save(routings=SAP.encode("cp1252"), periods=PERIODS, notes="x")
    code, said = check(path, "--out", tmp_path / "out")
    assert code == 0
    for fact in (
        "cp1252 text with semicolons",
        'minutes from "VGW02"',
        'operation from "VORNR"',
        "left out 1 row (1): above the header",
        'unit under "VGE02"',
        'Not read: "notes.csv"',
        "2 parts, 2 machine types, 2 periods (2027-01 to 2027-02), 1,285 pieces",
        '290 hours of work. Busiest: "NA" 258 h, "Säge" 32 h.',
    ):
        assert fact in said
    assert (tmp_path / "out/routings.csv").read_text("utf-8") == (
        "part,operation,machine,minutes\n007,10,Säge,1.5\n007,20,NA,12\nBolt,10,NA,30\n"
    )


def test_check_lists_faults_and_writes_nothing(check, folder, tmp_path):
    code, said = check(
        folder.save(demand=DEMAND + "[bold]x,2027-01,y\n"), "--out", tmp_path / "out"
    )
    assert code == 2
    assert '"[bold]x" is not in the routings' in said
    assert '"y" is not a number' in said
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("tables", "told"),
    [
        ({}, "give --hours, or a column hours in the periods table"),
        ({"machines": "machine,kind\nNA,fixed\n"}, 'machines, machine "NA", column kind: '),
        (
            {"machines": "machine,period,space\nNA,2027-02,1e30\n"},
            'machines, machine "NA", period "2027-02", column space: ',
        ),
        (
            {"periods": PERIODS.replace("150", "1e30")},
            'period "2027-02", column hours (or --hours)',
        ),
        ({"demand": DEMAND + "Bolt,2027-01,1e30\n"}, 'demand, part "Bolt", period "2027-01": '),
    ],
)
def test_check_speaks_of_tables_and_flags(check, folder, tables, told):
    _, said = check(folder.save(**tables))
    assert told in said
    assert "plant." not in said


def test_planning_shows_every_warning(folder, capsys):
    pins = "part,cell\n" + "".join(f"007,Bay {n}\n" for n in range(9))
    path = folder.save(periods=PERIODS, cells="cell\nNorth\n", pins=pins)
    ReadingFlags(relocation_cost=1).for_planning(path)
    assert capsys.readouterr().out.count("one more cell") == 9


def test_check_never_writes_over_its_source(check, folder):
    code, said = check(folder.save(demand=DEMAND + "Bolt,2027-02,1\n"), "--out", folder.path)
    assert (code, "--out" in said) == (2, True)
    assert (folder.path / "demand.csv").read_text().endswith("Bolt,2027-02,1\n")


@pytest.mark.parametrize(
    "flags",
    [
        ("--hours", "-1"),
        ("--decimal", "dot"),
        ("--column", "time"),
        ("--column", "routings.time=T"),
    ],
)
def test_a_bad_flag_is_named(check, folder, flags):
    code, said = check(folder.save(), *flags)
    assert (code, f"{flags[0]}: " in said) == (2, True)


def test_flags_win_over_the_settings_file(tmp_path):
    (tmp_path / "s.toml").write_text('hours = 1\nlot_size = 2\ncolumns.demand.part = "A"\n')
    options = ReadingFlags(settings=tmp_path / "s.toml", hours=3, column=["pins.part=B"]).options()
    assert (options.hours, options.lot_size) == (3, 2)
    assert options.columns == {"demand.part": "A", "pins.part": "B"}


def test_planning_names_each_flag_that_it_lacks(folder):
    with pytest.raises(InvalidInputError, match=r"(?s)--hours.*--transfer-cost.*--relocation-cost"):
        ReadingFlags().for_planning(folder.save())
    folder.save(periods=PERIODS, machines="machine,relocation_cost\nNA,5\nSäge,\n")
    with pytest.raises(InvalidInputError, match='relocation_cost for machine "Säge"'):
        ReadingFlags().for_planning(folder.path)
    folder.save(machines="machine,relocation_cost,kind\nNA,5,\nSäge,,fixed\n")
    assert minutes(ReadingFlags().for_planning(folder.path).plant) == MINUTES


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (ROUTINGS, MINUTES),
        ("part,machine\nA,Saw\nA,Mill\n", {"A": {"Saw": 1, "Mill": 1}}),
        ("part,Saw,Mill\nA,2.5,1\n", {"A": {"Saw": 2.5, "Mill": 1}}),
        ("machine,A,B\nSaw,x,\n", {"A": {"Saw": 1}, "B": {}}),
        ("1 2\n1 2\n", {"1": {}, "2": {"1": 1}}),
    ],
)
def test_families_take_any_lone_file(tmp_path, text, expected):
    (tmp_path / "shop.txt").write_text(text, encoding="utf-8")
    assert minutes(ReadingFlags().routings(tmp_path / "shop.txt")) == expected


@pytest.mark.parametrize(("demand", "periods"), [(None, 0), (DEMAND, 2)])
def test_families_take_a_folder_with_or_without_demand(folder, demand, periods):
    plant = ReadingFlags().routings(folder.save(demand=demand))
    assert (minutes(plant), len(plant.periods)) == (MINUTES, periods)


def test_every_command_says_what_it_read_and_check_gives_settings_that_repeat_it(
    cellplan, tmp_path
):
    path = tmp_path / "jobs.csv"
    path.write_text("Job,Item,Qty,Machine,Hours\n1,A,30,Saw,4\n1,A,30,Mill,2\n2,B,50,Mill,5\n")
    code, said = cellplan("check", path)
    assert (code, "give --column worklist.total_minutes=Hours" in said) == (2, True)
    _, said = cellplan("check", path, "--column", "worklist.total_minutes=Hours", "--hours", 9)
    (tmp_path / "saved.toml").write_text(said[said.index("# To read") :])
    code, said = cellplan("families", path, "--cells", 2, "--settings", tmp_path / "saved.toml")
    assert code == 0
    assert 'part from "Item"' in said
    assert "2 orders, 2 parts, 2 machine types, 1 period, 80 pieces." in said
    assert '11 hours of work. Busiest: "Mill" 7.0 h, "Saw" 4.0 h.' in said
