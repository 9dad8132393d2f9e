"""A recipe repeats a reading, can be edited, and leaves nothing to a guess."""

import pytest

from cellplan import InvalidInputError
from cellplan.tables import ReadOptions, inspect_plant
from tests.tables.job_shop import JobShop, save

JOBS = "A,B,C,D,E,F\nJ1,Axle,100,Saw,2,N\nJ1,Axle,100,Lathe,6,N\nJ2,Cam,40,Lathe,3,S\n"
RECIPE = """
format = 2
[recipe.worklist]
row = "operation"
time_unit = "hours"
ignored = ["F"]
[recipe.worklist.columns]
order = "A"
part = "B"
quantity = "C"
machine = "D"
total_minutes = "E"
"""


@pytest.fixture
def read(tmp_path):
    def reading(recipe=RECIPE, jobs=JOBS, **flags):
        (tmp_path / "any name.csv").write_text(jobs)
        options = ReadOptions.from_toml(recipe, "shop.toml").updated(flags)
        return inspect_plant(tmp_path / "any name.csv", options)

    return reading


@pytest.mark.parametrize("form", ["work_list", "job_totals", "log", "standards"])
def test_it_reads_next_months_files_under_other_names(form, tmp_path):
    march, april = (JobShop(seed, strays=form != "standards") for seed in (3, 4))
    recipe = inspect_plant(save(tmp_path / "march", getattr(march, form)())).settings
    tables = getattr(april, form)().values()
    renamed = {f"dump {n}": [row[::-1] for row in rows] for n, rows in enumerate(tables)}
    totals = inspect_plant(save(tmp_path / "april", renamed), ReadOptions.from_toml(recipe)).totals
    assert totals.pieces == april.pieces
    assert totals.hours_by_machine == pytest.approx(april.hours_by_machine, rel=1e-4)


def test_it_needs_no_heading_that_is_known_and_comes_back_the_same(read):
    reading = read()
    assert (reading.totals.pieces, reading.totals.hours_by_machine) == (140, {"Lathe": 9, "Saw": 2})
    assert read(reading.settings).settings == reading.settings


def test_it_holds_against_what_a_heading_says(read):
    jobs = JOBS.replace(",E,", ",Seconds per piece,")
    assert read(RECIPE.replace('"E"', '"Seconds per piece"'), jobs).totals.hours == 11


def test_flags_win_over_it(read):
    assert read(time_unit="minutes").totals.hours == pytest.approx(11 / 60)
    assert read(columns={"worklist.minutes": "E"}).totals.hours == 800 + 120
    assert read(only={"F": "S"}).totals.pieces == 40


@pytest.mark.parametrize(
    ("step", "hours"),
    [
        ('do = "filter"\ncolumn = "F"\nkeep = ["N"]', {"Lathe": 6, "Saw": 2}),
        ('do = "filter"\ncolumn = "B"\ndrop = ["Axle"]', {"Lathe": 3}),
        ('do = "rename"\ncolumn = "D"\nvalues = { Saw = "Band saw" }', {"Lathe": 9, "Band saw": 2}),
        ('do = "drop_repeats"\nby = ["A"]', {"Lathe": 3, "Saw": 2}),
    ],
)
def test_a_step_can_be_added_by_hand(read, step, hours):
    assert read(f"{RECIPE}[[recipe.worklist.steps]]\n{step}").totals.hours_by_machine == hours


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ("time_unit", "timeunit", r"shop.toml.*recipe.worklist.*timeunit"),
        ('"operation"', '"op"', r"row.*step.*operation"),
        ('"hours"', '"weeks"', r"time_unit"),
        ("total_minutes", "total", r"columns.*total"),
        ('"E"', '"G"', r'"G"'),
        ('machine = "D"\n', "", r"lacks.*machine"),
        ('["F"]', '"F"', r"ignored.*list"),
        ("recipe.worklist", "recipe.jobs", r"jobs"),
        ("format = 2", "format = 3", r"newer"),
        ('= "E"', '= "E"\n[[recipe.worklist.steps]]\ndo = "sort"', r"steps.*fill_down"),
        ('= "E"', '= "E"\n[[recipe.worklist.steps]]\ndo = "filter"', r"steps.*column"),
    ],
)
def test_a_slip_in_it_is_named(read, old, new, told):
    with pytest.raises(InvalidInputError, match=told):
        read(RECIPE.replace(old, new))


def test_a_new_column_is_told_of_and_not_read(read):
    jobs = JOBS.replace("\n", ",60\n").replace("F,60", "F,Setup")
    reading = read(jobs=jobs)
    (warning,) = (own for own in reading.warnings if own.code == "new_column")
    assert (warning.place.column, reading.totals.hours) == ("Setup", 11)


def test_settings_of_the_release_meet_no_new_question(folder):
    routings = "Item,Work center,Run time (min),Setup (min)\n007,Saw,2,30\nBolt,Saw,3,30\n"
    assert "nothing gives a lot size" in folder.refusal(routings=routings)
    saved = ReadOptions.from_toml('[columns]\n"routings.minutes" = "Run time (min)"')
    reading = folder.inspect(saved, routings=routings)
    assert reading.totals.hours == pytest.approx((1280 * 2 + 5 * 3) / 60)
    assert "unasked" in {warning.code for warning in reading.warnings}


def test_a_column_of_status_leaves_cancelled_rows_out_with_no_step(read):
    recipe = RECIPE.replace('ignored = ["F"]\n', "") + 'status = "F"'
    assert read(recipe, JOBS.replace(",S\n", ",Cancelled\n")).totals.pieces == 100


def test_settings_of_the_release_may_name_several_lists_as_routings(folder):
    jobs = "Job,Part,Qty,Machine,Cycle time (min)\nJ{},007,10,Saw,3\nK{},Bolt,10,Saw,6\n"
    saved = ReadOptions.from_toml('[tables]\nroutings = "a.csv and 1 more list"')
    reading = folder.inspect(saved, routings=None, a=jobs.format(1, 1), b=jobs.format(2, 2))
    assert reading.totals.hours == pytest.approx((1280 * 3 + 5 * 6) / 60)
