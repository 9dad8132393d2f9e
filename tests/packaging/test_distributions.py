"""Both distributions, installed with plain pip outside the checkout."""

import shutil
import tomllib

import pytest

from cellplan import Plan, Planner, Plant
from tests.jobs.results import assert_same_files
from tests.jobs.server import Server
from tests.packaging.environments import ROOT, Environment, build_wheel, output_of
from tests.servers import service_addresses

PACKAGES = ("cellplan", "cellplan_services")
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
    return {
        file.relative_to(environment.packages): file.read_bytes()
        for name in PACKAGES
        for file in (environment.packages / name).rglob("*")
        if file.is_file() and "__pycache__" not in file.parts
    }


def lend_kernels(environment):
    """The slow ones, of stage two. The installation must still compile stage one's by itself."""
    for kernel in (ROOT / "services/cellplan_services/assignment").rglob("*.nbc"):
        copy = environment.packages / kernel.relative_to(ROOT / "services")
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(kernel, copy)


def assert_plans_and_serves_jobs(environment, folder):
    """The command and a job must give the same files for the example."""
    environment.output_of("cellplan", "example", folder / "plant")
    flags = "--cells=3", "--effort=0.05", "--out", folder / "out"
    environment.output_of("cellplan", "plan", folder / "plant", *flags)

    files = [("files", (path.name, path.read_bytes())) for path in (folder / "plant").iterdir()]
    with Server(folder, program=environment.bin / "cellplan") as server, server.caller() as caller:
        job_id = caller.submit(None, files=files, data={"options": '{"cells": 3, "effort": 0.05}'})
        assert_same_files(caller.files(job_id), folder / "out")
        assert "page/main.js" in caller.get("/").text
        for path in ("/page/main.js", "/page/floor/floor.css", "/openapi.json"):
            assert caller.get(path).status_code == 200


def test_the_client_asks_for_the_same_versions_as_the_whole():
    whole = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    extras = [line for extra in CLIENT["optional-dependencies"].values() for line in extra]
    beyond = {*CLIENT["dependencies"], *extras} - set(whole)
    assert beyond == {"cellplan-client[tables,report]"}


@pytest.mark.packaging
def test_a_wheel_and_a_git_url_both_plan_and_serve_jobs(tmp_path):
    environment, repository = Environment(tmp_path), committed_copy(tmp_path)
    # Only what it declares, at the newest versions. Pip would take far longer to unpack them.
    environment.install("--requirements", repository / "pyproject.toml")

    environment.install_with_pip(build_wheel(repository, tmp_path))
    from_wheel = installed_files(environment)
    lend_kernels(environment)
    assert_plans_and_serves_jobs(environment, tmp_path / "wheel")

    environment.install_with_pip("--force-reinstall", "--no-deps", f"git+{repository.as_uri()}")
    assert installed_files(environment) == from_wheel
    assert_plans_and_serves_jobs(environment, tmp_path / "git")


@pytest.mark.packaging
def test_the_client_alone_plans_on_its_oldest_and_newest_dependencies(tmp_path):
    environment = Environment(tmp_path)
    wheel = build_wheel(ROOT / "client", tmp_path)
    embedded = Planner.local().plan(Plant.load(PLANT_FILE), cells=2, effort=0.1)
    oldest = [line.replace(">=", "==") for line in CLIENT["dependencies"]]
    seen = []
    with service_addresses() as addresses:
        for install, *wanted in (
            (environment.install_with_pip, wheel, *oldest),
            (environment.install, "--upgrade", "grpcio", "protobuf"),
        ):
            install("--only-binary=:all:", *wanted)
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
