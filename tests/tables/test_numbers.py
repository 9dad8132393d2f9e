"""Decimal and thousands marks, signs and units beside numbers."""

import pytest

from cellplan.tables import ReadOptions
from tests.tables.samples import minutes


def demand_of(separator, *quantities):
    rows = [("part", "period", "quantity")]
    rows += [("007", f"T{n}", f'"{quantity}"') for n, quantity in enumerate(quantities)]
    return "\n".join(map(separator.join, rows))


@pytest.mark.parametrize(
    ("separator", "written", "meant"),
    [
        (";", ["1.234,5", "1.234", "7"], [1234.5, 1234, 7]),
        (";", ["1,234.5", "1,234"], [1234.5, 1234]),
        (";", ["0,125", "1,125"], [0.125, 1.125]),
        (";", ["387,000", "12,000"], [387, 12]),
        (";", ["1.200", "3.400", "5.600", "999"], [1200, 3400, 5600, 999]),
        ("\t", ["1,200", "3,400", "5,600", "999"], [1200, 3400, 5600, 999]),
        (",", ["1,234", "20"], [1234, 20]),
        (",", ["1.234", "2500"], [1.234, 2500]),
        (",", ["1.234.567", "1.234"], [1234567, 1234]),
        (",", ["1\xa0234,5", "2\u202f000", "3'000.5", "4\u2019000"], [1234.5, 2000, 3000.5, 4000]),
        (",", ["12,34,567", ".5", "5.", "+3", "1.2E+03", "1e-2"], [1234567, 0.5, 5, 3, 1200, 0.01]),
        (",", ["12 pcs", "3 Stk.", "\uff11\uff12", " 4 "], [12, 3, 12, 4]),
    ],
)
def test_the_column_settles_its_marks(folder, separator, written, meant):
    plant = folder.read(demand=demand_of(separator, *written))
    assert list(plant.parts[0].demand.values()) == meant


@pytest.mark.parametrize(
    ("separator", "written"),
    [
        (";", ["1.234", "2.500"]),
        (";", ["1,234", "20"]),
        ("\t", ["1,234"]),
        (",", ["1.200", "3.400", "5.600", "999"]),
        (",", ["387,000"]),
        (";", ["1.234", "1,5", "2.5"]),
    ],
)
def test_an_ambiguous_number_is_asked_about(folder, separator, written):
    refusal = folder.refusal(demand=demand_of(separator, *written))
    assert 'demand.csv, row 2, column "quantity"' in refusal
    assert "--decimal" in refusal


@pytest.mark.parametrize(("mark", "meant"), [("point", 1.234), ("comma", 1234)])
def test_the_option_settles_it(folder, mark, meant):
    plant = folder.read(ReadOptions(decimal=mark), demand=demand_of(";", "1.234"))
    assert plant.parts[0].demand == {"T0": meant}


def test_a_table_saved_alike_settles_it(folder):
    routings = "part;machine;minutes\n007;Saw;1,5\n"
    plant = folder.read(routings=routings, demand=demand_of(";", "1.234"))
    assert plant.parts[0].demand == {"T0": 1234}


def test_three_decimals_in_the_clean_form_are_decimals(folder):
    plant = folder.read(
        routings="part,machine,minutes\n007,Saw,1.353\nBolt,Saw,2\n",
        periods="period,hours,transfer_cost\n2027-01,166.667,1.125\n2027-02,160,1\n",
    )
    assert minutes(plant)["007"] == {"Saw": 1.353}
    assert (plant.periods[0].hours, plant.periods[0].transfer_cost) == (166.667, 1.125)


@pytest.mark.parametrize(
    "written",
    [
        "nan",
        "inf",
        "1e999",
        "n/a",
        "ca. 5",
        "5k",
        "5%",
        "1,23,4",
        "1.2.3",
        "10-12",
        "<5",
        "1½",
        "10²",
        "12 kg",
        "1_000",
        "1/2",
        "-5",
        "5-",
        "(5)",
        "\u22125",
    ],
)
def test_what_is_not_a_quantity_is_refused(folder, written):
    assert f'row 2, column "quantity": "{written}" is' in folder.refusal(
        demand=demand_of(";", written)
    )


@pytest.mark.parametrize(
    "written", ["$5,156.00", "5.156,00 €", "EUR 5156", "5.156,-", "R 5 156", "CHF 5'156.-", "£5156"]
)
def test_money_may_carry_its_currency(folder, written):
    plant = folder.read(machines=f"machine;relocation cost (€);availability\nNA;{written};0,5\n")
    assert plant.machines[0].relocation_cost == 5156


def test_mixed_currencies_are_refused(folder):
    assert "mixes the currencies" in folder.refusal(
        machines="machine,relocation_cost\nNA,$5\nSäge,5 €\n"
    )


@pytest.mark.parametrize(
    ("header", "written"),
    [
        ("availability", "85%"),
        ("availability", "85 %"),
        ("Availability (%)", "85"),
        ("availability", "85"),
        ("Verfügbarkeit in %", "0,85"),
    ],
)
def test_availability_may_be_in_percent(folder, header, written):
    assert (
        folder.read(machines=f"machine;{header}\nNA;{written}\n").machines[0].availability == 0.85
    )


def test_figures_in_thousands_are_never_taken_quietly(folder):
    refusal = folder.refusal(demand="part,period,Quantity (1000 pcs)\n007,T1,5\n")
    assert "no column for quantity" in refusal
    reading = folder.inspect(
        demand="Forecast in thousands\npart,period,quantity\n007,T1,5\nBolt,T1,1\n",
        machines="machine,Relocation cost (k€)\nNA,5\nSäge,4\n",
    )
    assert [warning.code for warning in reading.warnings] == ["scaled_figures", "ignored_column"]
