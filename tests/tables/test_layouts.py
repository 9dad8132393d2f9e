"""What stands around the data, wide forms, and encodings."""

import unicodedata

import pytest

from cellplan.tables import ReadOptions
from tests.tables.samples import (
    DEMAND,
    MINUTES,
    PERIODS,
    PIECES,
    ROUTINGS,
    minutes,
    periods,
    pieces,
    warning,
)

HEADER, *LINES = ROUTINGS.splitlines(keepends=True)
BODY = "".join(LINES)


@pytest.mark.parametrize(
    "routings",
    [
        "Routings, as of 1 May\n\n# Source: ERP\n" + ROUTINGS,
        "Details,,Values\n" + ROUTINGS,
        "Part:,all\nMachine:,all\n" + ROUTINGS,
        "sep=,\n" + ROUTINGS,
        "```csv\n" + ROUTINGS + "```\n",
        HEADER + "\n".join(LINES),
        HEADER + "   \n,,\n,,-\n" + BODY + ",,\n\n",
        HEADER + LINES[0] + HEADER + LINES[1] + LINES[2],
        ROUTINGS + "Total,,43.5\n",
        ROUTINGS + ",Summe:,43.5\n3 records\n\nPrinted on Monday\n",
        HEADER + LINES[0] + LINES[1] + "007 Total,,13.5\n" + LINES[2] + "*,,30\n",
        HEADER + LINES[0] + LINES[1] + "007,Total,13.5\n" + LINES[2],
        HEADER + "007,,\n,Säge,1.5\n,NA,12\nBolt,,\n,NA,30\n",
        " PART , Machine ,MINUTES \n" + BODY.replace(",", " , "),
        ROUTINGS.replace("\n", ",\n"),
        ROUTINGS.replace("\n", "\r"),
        "".join(f",{line}" for line in (HEADER, *LINES)),
        ROUTINGS.replace("007", '="007"'),
        ROUTINGS.replace("007", "'007"),
        ROUTINGS.replace("Bolt", '"Bolt" '),
        ROUTINGS.replace("Bolt", "\u200bBolt\xa0\0"),
        unicodedata.normalize("NFD", ROUTINGS),
        "Minutes per piece\n"
        "Part,Description,Säge,NA,Total\n"
        "007,Shaft,1.5,12,13.5\n"
        "Bolt,M8,-,30,30\n"
        "Total,,1.5,42,\n",
        "Part,Säge (s),NA (h)\n007,90,0.2\nBolt,0,0.5\n",
        "Time (min),Säge,NA\n007,1.5,12\nBolt,,30\n",
        "Zeiten in min\nMachine \\ Part,007,Bolt\nSäge,1.5,\nNA,12,30\n",
        "Part,Machines,\n,Säge [min],NA [min]\n007,1.5,12\nBolt,,30\n",
        "Part,Säge,NA\n,min,min\n007,1.5,12\nBolt,,30\n",
        "Part,Unit,Säge,NA\n007,min,1.5,12\nBolt,h,,0.5\n",
        "Minutes\nPart,Säge,NA\n,-,-\n007,1.5,12\nBolt,,30\n",
    ],
)
def test_routings_are_found_in_any_setting(folder, routings):
    reading = folder.inspect(routings=routings)
    assert (minutes(reading.plant), reading.warnings) == (MINUTES, ())


@pytest.mark.parametrize(
    "demand",
    [
        "Part,Name,Jan 2027,Feb 2027,Total 2027\n"
        "007,Shaft,1200,80,1280\n"
        "Bolt,Bolt,,5,5\n"
        "Sum,,1200,85,\n",
        "Part,Feb,Jan\n007,80,1200\nBolt,5,0\n",
        ",2027-01,2027-02\n007,1200,80\nBolt,,5\n",
        "Part,Units,2027-01-04,2027-01-11,2027-02-01\n007,pcs,1000,200,80\nBolt,pcs,,,5\n",
        "Part,Customer,2027-01,2027-02\n007,1,1200,\n007,2,,80\nBolt,1,,5\n",
        "Month,007,Bolt\n2027-01,1200,\n2027-02,80,5\n",
        DEMAND + "Total,2027-01,1200\nTotal,2027-02,85\n",
        DEMAND + "Bolt,,\n\nEnd of report\n",
        "part,period,quantity\n007 (2),,1280\n007,2027-01,1200\n007,2027-02,80\nBolt,2027-02,5\n",
    ],
)
def test_demand_is_found_in_any_setting(folder, demand):
    reading = folder.inspect(demand=demand, periods=PERIODS)
    assert (pieces(reading.plant), reading.warnings) == (PIECES, ())


def test_skipped_rows_are_accounted_for(folder):
    table = folder.inspect(routings=f"Title\n{HEADER}\n{BODY}Total,,43.5\nThe end\n").tables[0]
    assert table.rows == 3
    assert table.skipped_rows == {
        "above the header": (1,),
        "empty": (3,),
        "a total": (7,),
        "a note below the table": (8,),
    }


def test_a_total_is_no_period_or_machine(folder):
    plant = folder.read(
        periods=PERIODS + "Total,310,4\n",
        machines="machine,space\nSäge,1\nNA,2\nGesamt,3\n\nStand: Mai\n",
    )
    assert periods(plant) == ["2027-01", "2027-02"]
    assert [machine.name for machine in plant.machines] == ["Säge", "NA"]


def test_a_gap_in_a_plain_list_of_names_does_not_end_it(folder):
    names = [f"2027-{month:02}" for month in range(1, 13)]
    assert periods(folder.read(periods="\n".join(["period", *names[:9], "", *names[9:]]))) == names


def test_a_total_without_a_label_is_left_out_aloud(folder):
    reading = folder.inspect(demand=DEMAND + ",,1285\n")
    assert pieces(reading.plant) == PIECES
    assert "row 5" in warning(reading, "skipped_row")


def test_a_part_may_be_called_total(folder):
    plant = folder.read(routings=ROUTINGS + "Total,Sum,2\n", demand=DEMAND + "Total,2027-01,3\n")
    assert (minutes(plant)["Total"], pieces(plant)["Total"]) == ({"Sum": 2}, {"2027-01": 3})


def test_a_stray_column_among_periods_is_left_out_aloud(folder):
    reading = folder.inspect(demand="Part,Stock,2027-01,2027-02\n007,9,1200,80\nBolt,9,,5\n")
    assert pieces(reading.plant) == PIECES
    assert '"Stock"' in warning(reading, "ignored_column")


def test_names_in_a_wide_header_may_be_in_any_letter_case(folder):
    plant = folder.read(
        routings="MINUTES,SÄGE,NA\n007,1.5,12\nBolt,,30\n",
        demand="PART,EARLY,LATE\n007,1,2\n",
        periods="period\nEarly\nLate\n",
        machines="machine\nSäge\nNA\n",
    )
    assert (minutes(plant), pieces(plant)) == (MINUTES, {"007": {"Early": 1, "Late": 2}})


def test_a_wide_column_can_be_ignored(folder):
    routings = "Minutes,Säge,NA,Cost\n007,1.5,12,9\nBolt,,30,9\n"
    assert minutes(folder.read(ReadOptions(ignore_columns=["cost"]), routings=routings)) == MINUTES


@pytest.mark.parametrize(
    ("table", "text", "cause"),
    [
        ("demand", "Part,Jan,Feb,Jan\n007,1,2,3\n", 'both "Jan"'),
        ("demand", "Part,T1,,T3\n007,1,2,3\n", "has figures but no period"),
        ("demand", "Part,T1,T2\n007,1,#REF!\n", 'column "T2"'),
        ("demand", "Part,T1,T2\n007,1,n/a\nBolt,1,2\n", 'column "T2"'),
        ("demand", "Part,Wann,Wieviel\n007,Mo,1\n007,Di,2\n", "--column demand.period=Wann"),
        ("routings", "Minutes,Säge,NA\n007,x,1\nBolt,,1\n", '"x" is not a number'),
        ("routings", "Part,Kone,Aika\n007,A,1\n007,B,2\nBolt,A,3\n", "no column for machine"),
        ("routings", "Part,Kone,Minutes\n007,10,1\nBolt,20,3\n", "no column for machine"),
    ],
)
def test_a_doubtful_wide_table_is_refused(folder, table, text, cause):
    assert cause in folder.refusal(**{table: text})


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_are_recognised(folder, encoding):
    reading = folder.inspect(routings=ROUTINGS.encode(encoding))
    assert (minutes(reading.plant), reading.warnings) == (MINUTES, ())


@pytest.mark.parametrize(
    ("encoding", "machine"),
    [
        ("cp1251", "Токарный станок"),
        ("cp1250", "Piła taśmowa"),
        ("cp932", "マシニングセンタ"),
        ("cp850", "Säge"),
    ],
)
def test_another_code_page_is_never_guessed_quietly(folder, encoding, machine):
    routings = ROUTINGS.replace("Säge", machine).encode(encoding)
    assert "--encoding" in warning(folder.inspect(routings=routings), "guessed_encoding")
    assert machine in minutes(folder.read(ReadOptions(encoding=encoding), routings=routings))["007"]


def test_a_stray_byte_is_refused_with_its_row(folder):
    assert "row 5: byte 0xE4" in folder.refusal(routings=ROUTINGS.encode() + b"Bolt,Fr\xe4se,1\n")
