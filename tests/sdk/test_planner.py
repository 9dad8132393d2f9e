import asyncio
import os
import subprocess
import sys
import threading
import time

import pytest

from benchmarks.plants import made_up_plant
from cellplan import AsyncPlanner, DeadlineError, InvalidInputError
from tests.plants import example, two_lines
from tests.servers import service_addresses
from tests.truth import Truth, decisions

PLANT = made_up_plant(120, 16, 4, 4, seed=0)
ENDLESS = {"cells": 4, "effort": 1000}  # most of an hour


def wait_until_no_job_runs():
    """The bound is only there so that a failure ends; uncancelled work would far outlast it."""
    end = time.monotonic() + 20
    while any(thread.name.startswith("cellplan-job") for thread in threading.enumerate()):
        assert time.monotonic() < end
        time.sleep(0.02)


@pytest.mark.parametrize("name", ["new-shop", "existing-shop"])
@pytest.mark.parametrize("options", [{"effort": 0.2, "seed": 3}, {"method": "paper"}])
def test_local_and_remote_plans_are_identical(local, remote, name, options):
    assert local.plan(example(name), **options) == remote.plan(example(name), **options)


def test_the_stages_alone_give_the_plan_of_both(planner):
    families = planner.families(PLANT, cells=4, balance_by="hours")
    both = planner.plan(PLANT, cells=4, balance_by="hours", effort=0.02)
    assert planner.assign(PLANT, families, effort=0.02) == both


def test_a_script_without_a_main_guard_gets_the_same_plan_on_one_core(local, tmp_path):
    PLANT.save(tmp_path / "plant.json")
    (tmp_path / "script.py").write_text(
        "import os, sys\n"
        "if hasattr(os, 'sched_setaffinity'):\n"
        "    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})\n"
        "import cellplan, cellplan.tables, cellplan.report\n"
        "assert not {'numpy', 'numba', 'highspy', 'jinja2'} & set(sys.modules)\n"
        "plant = cellplan.Plant.load('plant.json')\n"
        "cellplan.Planner.local().plan(plant, cells=4, effort=0.05).save('there.json')\n"
    )
    environment = os.environ | {"PYTHONHASHSEED": "1"}
    subprocess.run([sys.executable, "script.py"], cwd=tmp_path, env=environment, check=True)
    local.plan(type(PLANT).load(tmp_path / "plant.json"), cells=4, effort=0.05).save(
        tmp_path / "here.json"
    )
    assert (tmp_path / "here.json").read_bytes() == (tmp_path / "there.json").read_bytes()


def test_progress_goes_through_the_stages_on_the_callers_thread(planner):
    seen, threads = [], set()

    def note(progress):
        seen.append(progress)
        threads.add(threading.current_thread())

    plan = planner.plan(PLANT, cells=4, effort=0.1, progress=note)
    assert list(dict.fromkeys(p.stage for p in seen)) == ["families", "placement", "refinement"]
    assert threads == {threading.current_thread()}
    assert all(0 <= p.fraction <= 1 for p in seen)
    assert plan.total_cost <= seen[-1].best + 1e-6


@pytest.mark.parametrize("seconds", [1e-3, 1.0])
def test_a_time_limit_gives_a_sound_plan_and_says_so(planner, seconds):
    plan = planner.plan(PLANT, time_limit=seconds, max_spread=0.2, **ENDLESS)
    assert plan.stopped_by == "time"
    assert "time_limit" in {warning.code for warning in plan.warnings}
    faults = Truth(PLANT, plan.cells, max_spread=0.2).faults(*decisions(plan.schedule))
    assert faults == {rule.code for rule in plan.broken_rules} <= {"spread"}


def test_a_time_limit_that_is_not_reached_changes_nothing(local):
    options = {"cells": 4, "effort": 0.05}
    assert local.plan(PLANT, time_limit=600, **options) == local.plan(PLANT, **options)


def test_a_deadline_raises_and_stops_the_work(planner):
    with pytest.raises(DeadlineError):
        planner.plan(PLANT, timeout=1, **ENDLESS)
    wait_until_no_job_runs()


def test_an_interrupt_in_the_callback_stops_the_work(planner):
    def interrupt(progress):
        if progress.stage == "refinement":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        planner.plan(PLANT, progress=interrupt, **ENDLESS)
    wait_until_no_job_runs()


def test_a_misspelled_option_is_an_error(local):
    with pytest.raises(TypeError, match="max_sprad"):
        local.plan(PLANT, max_sprad=0.1)


@pytest.fixture(params=["local", "remote"])
def async_planner(request):
    if request.param == "local":
        yield AsyncPlanner.local()
    else:
        with service_addresses() as addresses:
            yield AsyncPlanner.connect(**addresses)


def test_the_async_planner_gives_the_same_answers(async_planner, local):
    plant, options, threads = two_lines(), {"effort": 0.1}, set()

    async def use():
        async with async_planner as planner:
            plan, families, warnings = await asyncio.gather(
                planner.plan(
                    plant, progress=lambda _: threads.add(threading.current_thread()), **options
                ),
                planner.families(plant),
                planner.check(plant),
            )
            assert plan == local.plan(plant, **options)
            assert plan == await planner.assign(plant, families, **options)
            assert warnings == ()
            assert await planner.evaluate(plant, plan) == local.evaluate(plant, plan)
            assert (await planner.improve(plant, plan, **options)).total_cost == plan.total_cost
            with pytest.raises(InvalidInputError):
                await planner.plan(plant, cells=50)

    asyncio.run(use())
    assert threads == {threading.current_thread()}


def test_cancelling_the_task_stops_the_work(async_planner):
    async def use():
        refining = asyncio.Event()

        def note(progress):
            if progress.stage == "refinement":
                refining.set()

        task = asyncio.create_task(async_planner.plan(PLANT, progress=note, **ENDLESS))
        await refining.wait()
        task.cancel()
        with pytest.raises(asyncio.CancelledError):
            await task

    asyncio.run(use())
    wait_until_no_job_runs()


def test_a_comparison_holds_the_plans_that_single_calls_give(planner):
    plant = example()
    comparison = planner.compare(plant, cells=[2, 3, 30], max_spreads=[0.4, 0.05], effort=0.05)
    assert [(s.cells, s.max_spread) for s in comparison.scenarios] == [
        (cells, limit) for cells in (2, 3, 30) for limit in (0.05, 0.4)
    ]
    for scenario in comparison.scenarios[:4]:
        options = {"cells": scenario.cells, "max_spread": scenario.max_spread, "effort": 0.05}
        assert scenario.plan == planner.plan(plant, **options)
    assert "can fill" in comparison.scenarios[-1].refusal

    plans = [scenario.plan for scenario in comparison.scenarios[:4]]
    unbeaten = {
        a.total_cost
        for a in plans
        if not any(b.total_cost < a.total_cost and b.worst_spread <= a.worst_spread for b in plans)
    }
    assert {scenario.plan.total_cost for scenario in comparison.efficient} == unbeaten


def test_a_comparison_with_no_plan_at_all_raises(local):
    with pytest.raises(InvalidInputError, match="can fill"):
        local.compare(two_lines(), cells=[8, 9], max_spreads=[0.2])
