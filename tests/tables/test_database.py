"""A database as the source of a plant."""

import csv
import datetime as dt
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pandas as pd
import polars as pl
import psycopg
import pytest
import sqlalchemy as sa

from cellplan import InvalidInputError
from cellplan._database_address import DatabaseAddress, address_in
from cellplan.tables import ReadOptions, _limits, inspect_plant, read_plant
from tests.runtime.support import free_ports

HEADER = "Job", "Part", "Order qty", "Operation", "Work center", "Start", "End"
KINDS = "text", "text", "numeric(9, 3)", "text", "text", "timestamp", "timestamp"
LOG = [
    (f"J{job}", part, 10 + job, step, machine, start, start + dt.timedelta(minutes=45 + 15 * n))
    for job, part in enumerate(["Axle", "007", "Axle", "Cam"])
    for n, (step, machine) in enumerate([("Cut", "Saw"), ("Turn", f"Lathe {job % 2}")])
    for start in [dt.datetime(2027, 1, 4 + 9 * job) + dt.timedelta(hours=23 * n)]
]
SHOP = """
    CREATE TABLE routings (part text, operation int, machine text, minutes real);
    INSERT INTO routings VALUES ('Axle', 20, 'Lathe', 1.125), ('Axle', 10, 'Saw', 6);
    CREATE TABLE demand (part text, period text, quantity numeric);
    INSERT INTO demand VALUES ('Axle', '2027-01', 480);
"""
SECRET = "s3/cr3t"


def with_queries(**queries):
    return ReadOptions(queries=queries)


def refusal(source, options=None):
    with pytest.raises(InvalidInputError) as raised:
        read_plant(source, options)
    return str(raised.value)


@pytest.fixture
def sqlite(tmp_path):
    def make(script=SHOP):
        with closing(sqlite3.connect(tmp_path / "erp #1.db")) as database:
            database.executescript(f"BEGIN; {script}; COMMIT")
        return f"sqlite:///{tmp_path / 'erp #1.db'}"

    return make


@pytest.fixture(scope="module")
def store(postgres):
    return postgres.new_store()


@pytest.fixture
def pg(store):
    def make(script=SHOP):
        with psycopg.connect(store) as database:
            database.execute("SET synchronous_commit = off; DROP SCHEMA public CASCADE")
            database.execute(f"CREATE SCHEMA public; {script}")
        return store

    return make


@pytest.fixture(params=["sqlite", "pg"])
def database(request):
    return request.getfixturevalue(request.param)


@pytest.mark.parametrize("kinds", [["text"] * len(KINDS), KINDS], ids=["text", "typed"])
def test_one_table_reads_as_its_file_does(database, kinds, tmp_path):
    with (tmp_path / "log.csv").open("w", newline="") as file:
        csv.writer(file).writerows([HEADER, *LOG])
    columns = ", ".join(f'"{name}" {kind}' for name, kind in zip(HEADER, kinds, strict=True))
    rows = ", ".join(str(tuple(map(str, row))) for row in LOG)
    address = database(f'CREATE TABLE "Log 1" ({columns}); INSERT INTO "Log 1" VALUES {rows}')
    reading = inspect_plant(address)
    assert reading.plant == read_plant(tmp_path / "log.csv")
    assert (reading.totals.hours, reading.totals.pieces) == pytest.approx((7, 46))
    assert read_plant(address, ReadOptions.from_toml(reading.settings)) == reading.plant


def test_one_frame_or_list_of_rows_is_a_work_list():
    rows = [dict(zip(HEADER, row, strict=True)) for row in LOG]
    for source in (rows, iter(rows), pd.DataFrame(rows), pl.DataFrame(rows)):
        assert inspect_plant(source).totals.hours == pytest.approx(7)


def test_queries_are_the_only_tables_and_stay_in_the_recipe(database):
    address = database(SHOP + "CREATE TABLE machines (of_another_program int)")
    options = with_queries(
        routings="-- It's all; delete none.\nSELECT * FROM routings WHERE part NOT LIKE ':a%';\n",
        orders="SELECT part, period, 2 * quantity AS quantity FROM demand",
    )
    reading = inspect_plant(sa.make_url(address), options)
    assert reading.totals.hours_by_machine == {"Saw": 96, "Lathe": 18}
    assert ReadOptions.from_toml(reading.settings).queries == options.queries
    assert "'''\n-- It's all" in reading.settings


def test_typed_values_leave_nothing_to_guess(pg):
    routings = """SELECT 12345678901234567890::numeric(24, 3) AS part, * FROM (VALUES
        (10, 'Saw'::bytea, interval '1 day 90 s', false, '{"a": [1]}'::jsonb),
        (20, '\\x00ff', interval '0.5 s', NULL, NULL),
        (30, 'Oven', interval '1 h', true, NULL)) t(operation, machine, minutes, deleted, notes)"""
    demand = "SELECT '12345678901234567890' AS part, date '2027-03-04' AS period, 1.125 AS quantity"
    (part,) = read_plant(pg(), with_queries(routings=routings, demand=demand)).parts
    assert (part.name, part.demand) == ("12345678901234567890", {"2027-03": 1.125})
    assert part.minutes == pytest.approx({"Saw": 1441.5, "0x00ff": 0.5 / 60})


@pytest.mark.parametrize("time", ["interval '-1 h'", "'NaN'::numeric", "NULL", "'infinity'::date"])
def test_a_typed_value_that_is_no_time_is_a_fault(pg, time):
    routings = f"SELECT part, operation, machine, {time} AS minutes FROM routings"
    options = with_queries(routings=routings, demand="SELECT * FROM demand")
    assert 'query "routings"' in refusal(pg(), options)


def test_a_change_of_the_clocks_adds_no_hour(pg):
    log = """SELECT 'J1' AS job, 'Axle' AS part, 1 AS quantity, 'Saw' AS machine,
        timestamptz '2027-10-31 00:30Z' + n * interval '1 h' AS start,
        timestamptz '2027-10-31 01:15Z' + n * interval '1 h' AS end FROM generate_series(0, 1) n"""
    address = f"{pg()}?options=-cTimeZone%3DEurope/Berlin"
    assert inspect_plant(address, with_queries(worklist=log)).totals.hours == 1.5


def test_decimals_that_sqlite_holds_as_bytes_are_numbers(sqlite):
    address = sqlite(SHOP + "UPDATE demand SET quantity = CAST('1.125' AS blob)")
    assert inspect_plant(address).totals.pieces == 1.125


@pytest.mark.parametrize(
    ("change", "purpose"),
    [
        ("ALTER TABLE routings DROP operation", "the order of the operations"),
        ("UPDATE routings SET operation = 10", "prefer one of an operation's machines"),
        ("UPDATE routings SET part = NULL WHERE operation = 10", "from the rows above"),
        (
            "CREATE TABLE periods AS SELECT '2027-02' AS period UNION ALL SELECT '2027-01'",
            "the order of the periods",
        ),
    ],
)
def test_no_order_is_relied_on_that_the_database_does_not_promise(pg, change, purpose):
    address = pg(
        f"{SHOP} CREATE TABLE parts AS SELECT 'Axle' AS part, 5 AS pieces_per_trip; {change}"
    )
    options = None
    if "above" in purpose:
        fill = {"steps": [{"do": "fill_down", "columns": ["part"]}]}
        columns = {role: role for role in ("part", "operation", "machine", "minutes")}
        options = ReadOptions(recipe={"routings": {"columns": columns, **fill}})
    assert purpose in refusal(address, options)


def test_a_key_a_view_or_a_query_gives_the_order(pg):
    address = pg(
        SHOP + "ALTER TABLE routings RENAME operation TO id; ALTER TABLE routings RENAME TO steps;"
        "ALTER TABLE steps ADD PRIMARY KEY (id); CREATE VIEW v AS SELECT * FROM steps ORDER BY id;"
        "CREATE TABLE parts AS SELECT 'Axle' AS part, 5 AS pieces_per_trip"
    )
    for name, queries in ("steps", {}), ("v", {}), ("q", {"q": "SELECT * FROM steps ORDER BY id"}):
        tables = {"routings": name, "demand": "demand", "parts": "parts"}
        options = ReadOptions(tables=tables, queries=queries, ignore_columns=["id"])
        (part,) = read_plant(address, options).parts
        assert [step.alternatives[0].machine for step in part.operations] == ["Saw", "Lathe"]


def test_in_a_large_schema_the_tables_are_named(sqlite):
    address = sqlite(SHOP + ";".join(f"CREATE TABLE a{n} (id int)" for n in range(300)))
    text = refusal(address)
    assert 'has 302 tables and views, too many to search: "demand", "routings", "a0"' in text
    assert "--table routings=NAME" in text
    assert 'no table or view "order"' in refusal(address, ReadOptions(tables={"demand": "order"}))
    options = ReadOptions(tables={"routings": "ROUTINGS", "demand": "main.demand"})
    reading = inspect_plant(address, options)
    assert read_plant(address, ReadOptions.from_toml(reading.settings)) == reading.plant


def test_a_table_that_cannot_be_read_matters_only_if_it_is_taken(pg):
    address = pg(SHOP + "CREATE VIEW broken AS SELECT 1 / (quantity - 480) FROM demand")
    assert inspect_plant(address).ignored == ("broken",)
    assert "division by zero" in refusal(address, ReadOptions(tables={"demand": "broken"}))


def test_endless_rows_stop_at_the_limit(database, monkeypatch):
    address = database()
    monkeypatch.setattr(_limits, "TABLE_CELLS", 400)
    endless = "WITH RECURSIVE t(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM t) SELECT n FROM t"
    assert "past the limit of 100 rows" in refusal(address, with_queries(worklist=endless))
    monkeypatch.setattr(_limits, "FILE_BYTES", 10)
    assert "MiB of text" in refusal(address)


@pytest.mark.parametrize(
    "query",
    [
        "DELETE FROM demand RETURNING *",
        "SELECT 1; COMMIT; DELETE FROM demand",
        "WITH gone AS (DELETE FROM demand RETURNING *) SELECT * FROM gone",
        "SELECT * INTO copy FROM demand",
    ],
)
def test_a_query_that_writes_is_refused_before_anything_is_opened(query, tmp_path):
    assert "only reads" in refusal(f"sqlite:///{tmp_path}/none.db", with_queries(demand=query))


def test_the_database_itself_refuses_to_write(database, monkeypatch):
    monkeypatch.setattr("cellplan.tables._grids.database.tables.check_only_reads", lambda *_: None)
    address, query = database(), "DELETE FROM demand RETURNING *"
    if address.startswith("postgresql"):
        body = "'DELETE FROM demand; SELECT 1' LANGUAGE sql"
        address = database(f"{SHOP} CREATE FUNCTION clear() RETURNS int AS {body}")
        query = "SELECT clear()"
    asking = "?autocommit=true" if "postgresql" in address else "?mode=rwc"
    text = refusal(address + asking, with_queries(demand=query))
    assert "read-only transaction" in text or "readonly database" in text
    assert inspect_plant(address).totals.pieces == 480


def test_the_layout_is_not_taken_for_the_orders_of_steps_that_name_no_part(sqlite):
    steps = ", ".join(f"({n // 3}, {n % 3 + 1}0, 'M{n % 7}', {n % 5 + 2})" for n in range(60))
    floor = ", ".join(f"('M{n}', 'C{n % 2}')" for n in range(7))
    said = refusal(
        sqlite(f"""
            CREATE TABLE steps (order_id, step, machine, minutes); INSERT INTO steps VALUES {steps};
            CREATE TABLE layout (machine, cell); INSERT INTO layout VALUES {floor}
        """)
    )
    assert "no column for machine" not in said
    assert 'table "steps": ' in said  # Its headings stand in no row.


def test_a_sqlite_file_is_never_made(tmp_path):
    for address in (f"sqlite:///{tmp_path}/a.db", f"sqlite:///file:{tmp_path}/a?mode=rwc&uri=true"):
        assert "cannot be read" in refusal(address)
    assert not list(tmp_path.iterdir())
    assert "names no file" in refusal("sqlite://")


def test_a_sqlite_file_by_its_path_gets_its_address(sqlite):
    assert "read as sqlite:///" in refusal(sqlite().removeprefix("sqlite:///"))


@pytest.mark.parametrize("path", [r"C:\data\plant", "C:/data", "c://data", "plant", "a:b.csv"])
def test_a_path_is_no_address(path):
    assert address_in(path) is None


@pytest.mark.parametrize(
    "form",
    [
        "postgresql://ann:{secret}@{host}/erp",
        "postgresql://ann:x@{secret}@{host}/erp",
        "postgresql://{host}/erp?user=ann&password={secret}",
        "postgresql://{host}/erp?password=x@{secret}",
        "postgresql://{host}/erp?password={secret}&sslmode={secret}",
        "postgresql://ann:{secret}",
        "nothing://ann:{secret}@{host}/erp",
        "sqlite://ann:{secret}@/erp.db",
        "sqlite+pysqlcipher://:{secret}@{host}/erp.db",
        "mssql+pyodbc:///?odbc_connect=SERVER%3D{host}%3BPWD%3D{secret}",
        "jdbc:sqlserver://{host};password={secret}",
        "Driver=SQL Server;Server={host};Pwd={secret}",
    ],
)
def test_no_error_shows_a_password(form):
    address = form.format(secret=SECRET, host=f"127.0.0.1:{free_ports(1)[0]}")
    for source in (address, Path(address)):
        assert not any(piece in refusal(source) for piece in SECRET.split("/"))


def test_a_driver_that_quotes_the_odbc_string_shows_no_password():
    address = DatabaseAddress(
        "mssql+pyodbc:///?odbc_connect=UID%3Dann%3BPWD%3D%7Ba%3Bb+c%7D%3BX%3D1"
    )
    assert address.without_secrets("bad: UID=ann;PWD={a;b c};X=1") == "bad: UID=ann;PWD={***};X=1"


def test_a_missing_driver_gets_the_command_that_installs_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "pymysql", None)
    assert refusal("mysql+pymysql://127.0.0.1:1/erp").endswith("pip install pymysql")


def test_sqlalchemy_is_needed_only_for_an_address():
    program = """if True:
        import sys
        sys.modules["sqlalchemy"] = None
        import cellplan.jobs, cellplan.cli._check, cellplan.tables
        cellplan.tables.read_plant("sqlite:///erp.db")
    """
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stderr.endswith("needs SQLAlchemy. Install it with: pip install sqlalchemy\n")


def test_the_commands_take_an_address_and_write_no_password(cellplan, pg, store, tmp_path):
    address = pg().replace("cellplan@", "cellplan:hunter2@") + "?password=hunter2"
    costs = "--hours=100", "--transfer-cost=1", "--relocation-cost=1"
    out, recipe = tmp_path / "plan", tmp_path / "recipe.toml"
    for words in (
        ("check", address, "--json", "--save-recipe", recipe),
        ("families", address, "--cells=1"),
        ("plan", address, *costs, "--cells=1", "--no-refine", "--out", out),
        ("evaluate", address, out, *costs),
    ):
        code, said = cellplan(*words)
        assert (code, "hunter2" in said) == (0, False), said
    assert store.rpartition("/")[2] in (out / "report.html").read_text("utf-8")
    assert not any(b"hunter2" in path.read_bytes() for path in (recipe, *out.iterdir()))
    for words in (("evaluate", out, address), ("check", out, address), (address,)):
        code, said = cellplan(*words)
        assert (code, "hunter2" in said) == (2, False), said
