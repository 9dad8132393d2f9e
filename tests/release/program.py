"""A planner's script, written against release b5490f8. Never change it to suit a later one.

It works in the current folder, on a made-up shop. Usage: program.py CLUSTERING ASSIGNMENT, which
are the addresses of two running services.
"""

import asyncio
import csv
import dataclasses
import json
import math
import shlex
import sys
from contextlib import contextmanager
from pathlib import Path

from cellplan import (
    AsyncPlanner,
    Cell,
    CellPeriod,
    CellplanError,
    ConflictError,
    DeadlineError,
    Families,
    GeneticOptions,
    Installation,
    InvalidInputError,
    Machine,
    MachinePeriod,
    Part,
    Period,
    Pin,
    Plan,
    Planner,
    Plant,
    Requirement,
    Supply,
    Tls,
    Workload,
    WorkloadPeriod,
    cli,
    report,
    tables,
)

SHOP = Plant(
    [
        Part("Shaft", {"Säge": 2, "Lathe": 9, "Gauge": 1}, {"2027": 4000, "2028": 4400}),
        Part("007", {"Säge": 1.234, "Lathe": 3, "Mill/Turn": 4}, {"2027": 900, "2028": 700}),
        Part("Gear", {"Mill": 12, "Furnace": 3}, {"2027": 4200, "2028": 4300}),
        Part("=Cam", {"Mill": 4, "Turn": 2, "Furnace": 1}, {"2027": 800, "2028": 1000}),
    ],
    [
        Period("2027", hours=1800, transfer_cost=1.5, relocation_cost=2000, max_changes=6),
        Period("2028", hours=1800, transfer_cost=1.5, relocation_cost=2000),
    ],
    [
        Machine("Säge", space=2),
        Machine("Lathe", available=1, by_period=[MachinePeriod("2028", availability=0.9)]),
        Machine("Mill/Turn", availability=0.75),
        Machine("Mill", relocation_cost=1500),
        Machine("Turn"),
        Machine("Furnace", kind="fixed"),
        Machine("Gauge", kind="shared"),
    ],
    cells=[Cell("North", max_space=10), Cell("South", max_space_by_period={"2028": 8})],
    layout=[
        *(Installation(machine, "North") for machine in ("Säge", "Lathe", "Mill/Turn", "Mill")),
        Installation("Turn", "South"),
        Installation("Furnace", "South", 1),
    ],
    pins=[Pin("Shaft", "North"), Pin("Gear", "South", "2028")],
)
MOVE_THE_MILL = 2 * 1500
QUICK = {"effort": 0.05, "seed": 1}


@contextmanager
def raising(kind):
    caught = []
    try:
        yield caught
    except kind as error:
        caught.append(error)
    assert isinstance(caught[0], CellplanError)


def rows(path):
    return list(csv.DictReader(Path(path).read_text("utf-8").splitlines()))


def summary(folder):
    return json.loads(Path(folder, "summary.json").read_text("utf-8"))


def command(line):
    sys.argv = ["cellplan", *shlex.split(line)]
    try:
        cli.main()
    except SystemExit as ending:
        return ending.code
    return 0


def read_an_export():
    Path("export").mkdir()
    Path("export/plpo.csv").write_bytes(
        "MATNR;ARBPL;BMSCH;VGW01;VGW02;VGW03\n000123;Säge;100;30;90,0;2,5\n".encode("cp1252")
    )
    Path("export/orders.csv").write_text(
        "MATNR;GSMNG;PEDTR;Stock\n000123;1.200;01/02/2027;5\n000123;300;02/03/2027;5\n"
        "Bolt;9;02/03/2027;5\n"
    )
    Path("settings.toml").write_text('hours = 480\n[columns]\nroutings.minutes = "VGW03"\n')
    options = dataclasses.replace(
        tables.ReadOptions.load("settings.toml"),
        time_unit="hours",
        setup_unit="minutes",
        lot_size=60,
        period_length="quarter",
        date_order="day-first",
        decimal="comma",
        encoding="cp1252",
        tables={"routings": "plpo.csv"},
        ignore_columns=["Stock"],
        skip_unrouted=True,
    )
    reading = tables.inspect_plant("export", options)
    (part,) = reading.plant.parts
    assert (part.name, part.minutes, part.demand) == ("000123", {"Säge": 2}, {"2027-Q1": 1500})
    assert (reading.tables[0].rows, reading.tables[0].columns["minutes"]) == (1, "VGW03")
    assert "unrouted_parts" in [warning.code for warning in reading.warnings]
    assert not command(
        "check export --out clean --settings settings.toml --time-unit hours --setup-unit minutes "
        "--lot-size 60 --period-length quarter --date-order day-first --decimal comma "
        "--encoding cp1252 --table routings=plpo.csv --column demand.quantity=GSMNG "
        "--ignore-column Stock --skip-unrouted --hours 400 --transfer-cost 1 --relocation-cost 9"
    )
    assert tables.read_plant("clean").parts == (part,)
    frames = {
        "routings": [{"part": "Shaft", "machine": "Lathe", "hours": 0.2}],
        "demand": {"part": ["Shaft"], "period": ["T1"], "quantity": [500]},
    }
    assert tables.read_plant(frames).parts == (Part("Shaft", {"Lathe": 12}, {"T1": 500}),)


def plan_the_shop(planner):
    assert all(notice.code and notice.message for notice in planner.check(SHOP))
    seen = []
    plan = planner.plan(SHOP, max_spread=0.2, progress=seen.append, request_id="shop", **QUICK)
    (move,) = plan.moves
    assert (move.machine, move.from_cell, move.to_cell, move.count) == ("Mill", "North", "South", 1)
    assert plan.total_cost == plan.costs.relocation == MOVE_THE_MILL
    assert plan.saving == plan.staying_put.total_cost - MOVE_THE_MILL > 0
    assert (plan.rules.max_spread, plan.broken_rules, plan.refined) == (0.2, (), True)
    assert plan.periods[0].loads == {"North": 4900, "South": 5000}
    assert [load.machine for load in plan.shared_loads] == ["Gauge"] * 2
    assert "3,000" in plan.summary()
    assert {"families", "placement"} <= {progress.stage for progress in seen}

    families = planner.families(SHOP, cells=2, genetic=GeneticOptions(population=20), fuzziness=2)
    family = {member.part: member.family for member in families.parts}
    assert family["Shaft"] == family["007"] != family["Gear"] == family["=Cam"]
    assert (families.exceptional_elements, families.border_parts) == (0, ())
    two_stage = planner.assign(SHOP, families, refine=False)
    assert (two_stage.total_cost, two_stage.placement.status) == (MOVE_THE_MILL, "optimal")
    return plan


def try_what_ifs(planner, plan):
    def mill_left_north(entry):
        machines = {**entry.machines, "Mill": int(entry.cell == "North")}
        return CellPeriod(entry.cell, entry.period, entry.parts, machines)

    edited = list(map(mill_left_north, plan.schedule))
    priced = planner.evaluate(SHOP, edited, balance_by="hours", max_spread=0.01, switch_cost=5)
    assert math.isclose(priced.costs.transfer, 1.5 * (4200 + 4300 + 800 + 1000))
    assert {rule.code for rule in priced.broken_rules} == {"spread"}
    assert {carried.name for carried in priced.carried_parts} == {"Gear", "=Cam"}
    assert (priced.flows[0].from_cell, priced.flows[0].to_cell) == ("South", "North")
    better = planner.improve(SHOP, edited, forbid_switches=True, time_limit=600, **QUICK)
    assert (better.total_cost, better.started_from_plan) == (MOVE_THE_MILL, True)

    comparison = planner.compare(SHOP, cells=[1, 2], max_spreads=[0.3], concurrency=2, **QUICK)
    closed, kept = comparison.scenarios
    assert (closed.plan, bool(closed.refusal), comparison.efficient) == (None, True, (kept,))
    report.write_comparison(comparison, "options")
    assert Plan.load("options/plan-2-cells-spread-0.3.json").schedule == kept.plan.schedule

    workload = Workload(
        [WorkloadPeriod("2027", 5300)],
        [
            Requirement("Press", "A", "2027", hours_required=4000, deficit_cost=6),
            Requirement("Press", "B", "2027", hours_required=900, deficit_cost=6),
        ],
        [Supply("Press", "2027", relocation_cost=3000, available=1)],
    )
    assert planner.place(workload, method="paper").total_cost == 3000 + 900 * 6


def write_the_results(plan):
    report.write_plan(plan, "plan")
    report.write_report(plan, "page.html")
    report.write_workbook(plan, "book.xlsx")
    report.write_families(plan.families, SHOP, "families")
    assert "Säge" in Path("page.html").read_text("utf-8")
    assert Families.load("families/families.json") == plan.families
    for path in ("plan", "plan/plan.json", "book.xlsx"):
        saved = tables.read_plan(path, SHOP, tables.ReadOptions())
        assert (tuple(saved.schedule), saved.rules) == (plan.schedule, plan.rules)
    (move,) = rows("plan/moves.csv")
    assert list(move.values())[:6] == ["2027", "Mill", "North", "South", "1", "3000"]
    tables.write_plant(SHOP, "shop")
    SHOP.save("shop.json")
    assert tables.read_plant("shop") == tables.read_plant("shop.json") == Plant.load("shop.json")


def meet_errors(planner, addresses):
    with raising(InvalidInputError) as caught:
        planner.plan(Plant([Part("Shaft", minutes={"Saw": -2})]))
    assert caught[0].faults[0].field == 'plant.parts[0].minutes["Saw"]'
    with raising(ConflictError):
        planner.check(dataclasses.replace(SHOP, cells=[Cell("South", max_space=0.5)]))
    with raising(DeadlineError):
        planner.plan(SHOP, timeout=1e-9)
    with raising(InvalidInputError):
        Planner.connect(**addresses, tls=Tls(ca="missing.crt"))


def run_commands(addresses):
    remote = " ".join(f"--{name} {address}" for name, address in addresses.items())
    assert not command("--version")
    assert not command("example new --name new-shop")
    assert not command(
        "plan shop --cells 2 --max-spread 0.2 --balance-by pieces --switch-cost 1 --effort 0.05 "
        f"--seed 1 --time-limit 600 --method best --out first {remote} --timeout 600"
    )
    assert (summary("first")["total_cost"], summary("first")["part_switches"]) == (3000, 0)
    assert not command("plan shop.json --start-from first/plan.xlsx --forbid-switches --no-refine")
    assert not command("plan new --cells 3 --method paper --max-generations 5")
    assert not command("evaluate shop first --allow-switches")
    assert command("evaluate shop first/plan.json --max-spread 0.001") == 1
    assert command("plan nowhere") == 2
    assert command("plan shop --timeout 0.000000001") == 3
    assert not command("compare shop --cells 2 --max-spread 0.1,0.4 --effort 0.05 --out both")
    assert [row["total_cost"] for row in rows("both/comparison.csv")] == ["3000"] * 2
    Path("matrix.txt").write_text("4 4\n1 1 2\n2 1 2\n3 3 4\n4 3 4\n")
    assert tables.read_matrix("matrix.txt").parts[2].minutes == {"3": 1, "4": 1}
    assert not command("families matrix.txt --cells auto --objective efficacy --out blocks")
    assert summary("blocks")["grouping_efficacy"] == 1
    assert not command(
        "families new/routings.csv --cells 3 --objective fuzzy --fuzziness 1.5 --population 20 "
        "--real-part-share 0.5 --crossover-share 0.8 --mutation-rate 0.02 --elites 2 "
        "--stall-generations 3 --tolerance 0.001 --max-generations 5 --no-local-search"
    )


async def plan_remotely(addresses):
    async with AsyncPlanner.connect(**addresses, token="unused") as planner:
        plan, _ = await asyncio.gather(
            planner.plan(SHOP, max_spread=0.2, timeout=600, **QUICK), planner.check(SHOP)
        )
        assert (await planner.evaluate(SHOP, plan)).total_cost == plan.total_cost
        return plan


def main(clustering, assignment):
    addresses = {"clustering": clustering, "assignment": assignment}
    read_an_export()
    with Planner.local() as planner:
        plan = plan_the_shop(planner)
        try_what_ifs(planner, plan)
        meet_errors(planner, addresses)
    assert asyncio.run(plan_remotely(addresses)) == plan
    write_the_results(plan)
    run_commands(addresses)


if __name__ == "__main__":
    main(*sys.argv[1:])
