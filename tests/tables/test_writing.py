"""Clean tables out, and the same plant back in."""

import csv
import io

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from cellplan import (
    Cell,
    Installation,
    InvalidInputError,
    Machine,
    MachinePeriod,
    Part,
    Period,
    Pin,
    Plant,
)
from cellplan.tables import read_plant, write_plant
from cellplan.tables._csv_writing import csv_bytes
from tests.tables.samples import DEMAND, PERIODS, ROUTINGS

AWKWARD = [
    "=1+1",
    "'=1+1",
    "''-x",
    "@a",
    "+",
    " pad ",
    "a\r\nb",
    "\ta",
    '"',
    "007",
    "'007",
    "NA",
    "#N/A",
    "<b>x</b>",
    "1.0",
    "e\u0301",
    '="1"',
    "a;b;c;d",
    "2027-01-01",
    "01/02/2027",
    "45000",
    "---",
    "\x01",
]
names = st.lists(
    st.sampled_from(AWKWARD)
    | st.text(st.characters(exclude_categories=["Cs"]), min_size=1, max_size=6),
    min_size=1,
    max_size=4,
    unique=True,
)
numbers = st.floats(0.001, 1e9) | st.integers(1, 999_999).map(lambda n: n / 1000)
counts = st.integers(0, 5000)


@st.composite
def plants(draw):
    parts, machines, periods, cells = (draw(names) for _ in range(4))

    def maybe(values):
        return draw(st.none() | values)

    def by(keys):
        return draw(st.dictionaries(st.sampled_from(keys), numbers))

    def machine_settings():
        return {
            "relocation_cost": maybe(numbers),
            "availability": maybe(st.floats(0.01, 1)),
            "available": maybe(counts),
            "space": maybe(numbers),
        }

    def few(*columns):
        return draw(st.lists(st.tuples(*columns), max_size=3))

    a_part, a_machine, a_period, a_cell = map(st.sampled_from, (parts, machines, periods, cells))
    return Plant(
        tuple(Part(name, by(machines), by(periods)) for name in parts),
        tuple(
            Period(
                name, hours=maybe(numbers), transfer_cost=maybe(numbers), max_changes=maybe(counts)
            )
            for name in periods
        ),
        tuple(
            Machine(
                name,
                kind=maybe(st.sampled_from(["movable", "fixed", "shared"])),
                by_period=tuple(
                    MachinePeriod(period, **machine_settings()) for period in by(periods)
                ),
                **machine_settings(),
            )
            for name in machines
        ),
        cells=tuple(
            Cell(name, max_space=maybe(numbers), max_space_by_period=by(periods)) for name in cells
        ),
        layout=tuple(Installation(*row) for row in few(a_machine, a_cell, counts)),
        pins=tuple(Pin(*row) for row in few(a_part, a_cell, st.none() | a_period)),
    )


@settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
@given(plant=plants())
def test_any_plant_reads_back_the_same_over_the_one_before(plant, tmp_path):
    write_plant(plant, tmp_path)
    assert read_plant(tmp_path) == plant


def test_a_period_that_looks_like_a_decimal_keeps_its_name(tmp_path):
    plant = Plant((Part("Cam", {"Saw": 2}, {"1.0": 5, "1": 3}),), (Period("1"), Period("1.0")))
    write_plant(plant, tmp_path)
    assert read_plant(tmp_path) == plant


def test_clean_tables_are_written_byte_for_byte(folder, tmp_path):
    write_plant(folder.read(periods=PERIODS), tmp_path / "out")
    files = {path.name: path.read_bytes().decode() for path in (tmp_path / "out").iterdir()}
    assert files == {"routings.csv": ROUTINGS, "demand.csv": DEMAND, "periods.csv": PERIODS}


def test_only_text_that_a_spreadsheet_would_run_is_changed():
    row = ["=1+1", "-x", "@x", "+x", "000123", "it's", "'t Hoen", "<b>x</b>", -2, 1.234, None]
    _, written = csv.reader(io.StringIO(csv_bytes(["a"], [row]).decode()))
    assert written == ["'=1+1", "'-x", "'@x", "'+x", *row[4:8], "-2", "1.2340", ""]


@pytest.mark.parametrize(
    "tables",
    [
        {"routings": "MATNR,ARBPL,minutes\n007,NA,1\nBolt,NA,1\n"},
        {"routings": "part,machine,minutes,setup_minutes,lot_size\n007,NA,1,5,5\nBolt,NA,1,5,5\n"},
        {"Layout": "machine,cell,count\nNA,A,1\n"},
    ],
)
def test_an_export_is_never_overwritten_or_mixed_in(folder, tables):
    plant = folder.read(**tables)
    before = {path: path.read_bytes() for path in folder.path.iterdir()}
    with pytest.raises(InvalidInputError, match="write to another folder"):
        write_plant(plant, folder.path)
    assert {path: path.read_bytes() for path in folder.path.iterdir()} == before
