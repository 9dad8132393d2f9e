import dataclasses
import json
import re
from pathlib import Path

import numpy as np
import pytest
from google.protobuf import json_format

import cellplan
from cellplan import Alternative, Families, InvalidInputError, Part, Plan, Plant, Route
from cellplan._documents import FORMAT_VERSION
from cellplan.tables._fingerprints import fingerprints
from cellplan.v1 import (
    assignment_pb2,
    clustering_pb2,
    common_pb2,
    families_pb2,
    lead_time_pb2,
    plan_pb2,
    plant_pb2,
    proposal_pb2,
    stress_pb2,
    workload_pb2,
)
from tests.plants import example, two_lines

SAVED = Path(__file__).parent / "saved"


def test_plain_data_mirrors_the_contract_field_for_field():
    modules = common_pb2, families_pb2, plan_pb2, plant_pb2, stress_pb2, workload_pb2
    modules += lead_time_pb2, proposal_pb2
    messages = [m for module in modules for m in module.DESCRIPTOR.message_types_by_name.values()]
    for message in [*messages, clustering_pb2.GeneticOptions.DESCRIPTOR]:
        fields = dataclasses.fields(getattr(cellplan, message.name))
        assert {field.name for field in fields} == set(message.fields_by_name)


def test_documents_come_back_whole(local, tmp_path):
    plan = local.plan(example("existing-shop"), effort=0.05, switch_cost=0)
    for document in (plan, plan.plant, plan.families):
        document.save(tmp_path / "saved.json")
        assert type(document).load(tmp_path / "saved.json") == document


@pytest.mark.parametrize("path", sorted(SAVED.glob("*/plan.json")), ids=lambda p: p.parent.name)
def test_files_of_every_format_version_open_whole(local, path, tmp_path):
    """The folders in `saved` were written by releases. Never write them again."""
    plan = Plan.load(path)
    assert plan.plant == Plant.load(path.with_name("plant.json"))
    assert plan.families == Families.load(path.with_name("families.json"))
    assert local.evaluate(plan.plant, plan).total_cost == pytest.approx(plan.total_cost)
    plan.save(tmp_path / "again.json")
    before, after = (json.loads(file.read_text()) for file in (path, tmp_path / "again.json"))
    del before["format_version"]
    assert holds(after, before)


def test_a_new_field_comes_with_a_new_format_version():
    """If this fails, follow "What stays fixed" in docs/architecture.md."""
    fields_by_version = {2: 240, 3: 258, 4: 324}
    messages, waiting = set(), [plan_pb2.Plan.DESCRIPTOR]
    while waiting:
        messages.add(message := waiting.pop())
        waiting += {field.message_type for field in message.fields} - messages - {None}
    assert sum(len(message.fields) for message in messages) == fields_by_version[FORMAT_VERSION]
    assert (SAVED / str(FORMAT_VERSION) / "plan.json").exists()


def test_a_plant_without_variants_or_pools_keeps_its_fingerprint():
    """That of the release which wrote this file. A plan's folder holds it."""
    assert fingerprints((), (), Plant.load(SAVED / "2/plant.json"))["plant"] == "9d64f4bea125"


def test_pickles_from_before_variants_open():
    """A pickle holds the values of the fields that its release had."""
    for kind, values in (Alternative, ["saw", 2]), (Route, ["shaft", "Q1", 5, ()]):
        opened = object.__new__(kind)
        opened.__setstate__(values)
        assert opened == kind(*values)


def holds(new, old):
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


def test_the_gateways_json_loads(tmp_path):
    message = plant_pb2.Plant(periods=[plant_pb2.Period(name="1", transfer_cost=2)])
    request = json_format.MessageToJson(assignment_pb2.CheckPlantRequest(plant=message))
    (tmp_path / "plant.json").write_text(request, encoding="utf-16")
    assert Plant.load(tmp_path / "plant.json").periods[0].transfer_cost == 2


@pytest.mark.parametrize(
    ("kind", "content", "cause"),
    [
        (Plant, b'{"parts": [}', "line 1, column 12"),
        (Plant, b"[]", "one JSON object"),
        (Plant, b'{"prats": []}', 'no field named "prats"'),
        (Plant, b'{"parts": [{"demand": {"1": 1, "1": 2}}]}', '"1" is given twice'),
        (Plant, b'{"parts": [{"name": "\xe4"}]}', "not UTF-8"),
        (Plant, b'{"format_version": 99}', "upgrade cellplan"),
        (Plant, b"[" * 100_000, "not valid JSON"),
        (Families, b'{"format": "cellplan.plant"}', "'cellplan.families' is needed"),
        (Plan, b"{}", "not a whole plan"),
    ],
    ids=lambda value: None if isinstance(value, str) else "",
)
def test_a_faulty_file_is_named_with_its_cause(tmp_path, kind, content, cause):
    (tmp_path / "bad.json").write_bytes(content)
    with pytest.raises(InvalidInputError, match=f"bad.json.*{re.escape(cause)}"):
        kind.load(tmp_path / "bad.json")


def test_a_failed_save_leaves_the_old_file(tmp_path):
    two_lines().save(tmp_path / "plant.json")
    with pytest.raises(InvalidInputError, match="not finite"):
        Plant([Part("p", {"m": float("nan")})]).save(tmp_path / "plant.json")
    assert [path.name for path in tmp_path.iterdir()] == ["plant.json"]
    assert Plant.load(tmp_path / "plant.json") == two_lines()


def test_numbers_from_numpy_are_taken(tmp_path):
    Plant([Part("p", {"m": np.float32(1.5)}, {"1": np.int64(3)})]).save(tmp_path / "plant.json")
    assert Plant.load(tmp_path / "plant.json").parts == (Part("p", {"m": 1.5}, {"1": 3}),)
