"""Both distributions, installed with plain pip outside the checkout."""

import json
import shutil
import tomllib

import pytest

from cellplan import Plan, Planner, Plant
from tests.packaging.environments import ROOT, Environment, build_wheel, output_of
from tests.servers import service_addresses

PLANT_FILE = ROOT / "examples/plant.json"
CLIENT = tomllib.loads((ROOT / "client/pyproject.toml").read_text())["project"]
CLIENT_SCRIPT = """
import sys
import cellplan.jobs
from cellplan import InvalidInputError, Planner, Plant

plant = Plant.load(sys.argv[1])
with Planner.connect(clustering=sys.argv[2], assignment=sys.argv[3]) as planner:
    planner.plan(plant, cells=2, effort=0.1).save("plan.json")
    try:
        planner.plan(plant, cells=0)
    except InvalidInputError as refusal:
        print(refusal.faults[0].field)
"""


def committed_copy(folder):
    """A repository of the files as they are now, whether or not the checkout is one."""
    copy = folder / "repository"
    for name in ("client", "services"):
        shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, copy)
    author = ("-c", "user.name=Test", "-c", "user.email=test@example.invalid")
    for command in (["init"], ["add", "."], [*author, "commit", "--no-gpg-sign", "-m", "Copy"]):
        output_of("git", *command, folder=copy)
    return copy


def installed_files(environment):
    [packages] = (environment.folder / "env").glob("lib/*/site-packages")
    return {
        file.relative_to(packages): file.read_bytes()
        for name in ("cellplan", "cellplan_services")
        for file in (packages / name).rglob("*")
        if file.is_file() and "__pycache__" not in file.parts
    }


def test_the_client_asks_for_the_same_versions_as_the_whole():
    whole = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    extras = [line for extra in CLIENT["optional-dependencies"].values() for line in extra]
    beyond = {*CLIENT["dependencies"], *extras} - set(whole)
    assert beyond == {"cellplan-client[tables,report]"}


@pytest.mark.packaging
def test_cellplan_plans_its_example_from_a_wheel_and_from_a_git_url(tmp_path):
    environment = Environment(tmp_path)
    repository = committed_copy(tmp_path)

    def total_cost(name):
        environment.output_of("cellplan", "example", name)
        environment.output_of("cellplan", "plan", name, "--effort", 0.1, "--out", f"{name}/out")
        assert (tmp_path / name / "out/report.html").is_file()
        return json.loads((tmp_path / name / "out/summary.json").read_text())["total_cost"]

    environment.install(build_wheel(repository, tmp_path))
    environment.output_of("python", "-c", "import cellplan_services.jobs.replica")
    assert {"index.html", "contract.binpb"} < {path.name for path in installed_files(environment)}
    from_wheel = installed_files(environment), total_cost("first")
    environment.pip("uninstall", "--yes", "cellplan")
    environment.install(f"git+{repository.as_uri()}")
    assert (installed_files(environment), total_cost("second")) == from_wheel


@pytest.mark.packaging
def test_the_client_alone_plans_on_its_oldest_and_newest_dependencies(tmp_path):
    environment = Environment(tmp_path)
    wheel = build_wheel(ROOT / "client", tmp_path)
    embedded = Planner.local().plan(Plant.load(PLANT_FILE), cells=2, effort=0.1)
    oldest = [line.replace(">=", "==") for line in CLIENT["dependencies"]]
    seen = []
    with service_addresses() as addresses:
        for wanted in ([wheel, *oldest], ["--upgrade", "grpcio", "protobuf"]):
            environment.install("--only-binary=:all:", *wanted)
            seen.append(environment.versions())
            script = ("-c", CLIENT_SCRIPT, PLANT_FILE, *addresses.values())
            assert environment.output_of("python", *script) == "options.cells\n"
            assert Plan.load(tmp_path / "plan.json") == embedded
            (tmp_path / "plan.json").unlink()

        assert seen[0].keys() == {"cellplan-client", "grpcio", "protobuf"}
        assert all(seen[0][name] != seen[1][name] for name in ("grpcio", "protobuf"))
        local = environment.run("python", "-c", "import cellplan; cellplan.Planner.local()")
        assert "only talks to running services" in local.stderr
        assert '"cli" extra' in environment.run("cellplan", "--help").stderr

        environment.install(f"{wheel}[cli]")
        flags = [f"--{name}={address}" for name, address in addresses.items()]
        flags += ["--cells=2", "--effort=0.1", "--out=out"]
        environment.output_of("cellplan", "plan", PLANT_FILE, *flags)
    assert Plan.load(tmp_path / "out/plan.json") == embedded
    assert "has no services" in environment.run("cellplan", "serve", "clustering").stderr
    assert "numba" not in environment.versions()
