"""A caller that has only the release's protos, as one in another language does."""

import json
from pathlib import Path

import grpc
import pytest
from google.protobuf import descriptor_pool, json_format, message_factory
from google.protobuf.descriptor_pb2 import FileDescriptorSet

from tests.release import surface
from tests.release.program import MOVE_THE_MILL

RECORDED = Path(__file__).parent / "recorded"
CHECKOUT = Path(__file__).parents[2]
RELEASE = FileDescriptorSet.FromString((RECORDED / "contract.binpb").read_bytes())
POOL = descriptor_pool.DescriptorPool()
for file in RELEASE.file:
    POOL.Add(file)


def declarations(descriptors):
    """Every field, enum value and method, with all that is said of it."""

    def within(scope, messages, enums):
        yield from ((f"{scope}.{e.name}", str(value)) for e in enums for value in e.value)
        for message in messages:
            name = f"{scope}.{message.name}"
            for field in message.field:
                oneofs = message.oneof_decl
                choice = oneofs[field.oneof_index].name if field.HasField("oneof_index") else ""
                yield (
                    name,
                    field.name,
                    field.number,
                    field.label,
                    field.type,
                    field.type_name,
                    choice,
                )
            yield from within(name, message.nested_type, message.enum_type)

    for file in descriptors.file:
        yield from within(f"{file.name} {file.package}", file.message_type, file.enum_type)
        yield from ((file.package, s.name, str(m)) for s in file.service for m in s.method)


def test_every_field_and_method_is_as_it_was():
    assert not set(declarations(RELEASE)) - set(declarations(surface.contract()))


def test_the_gateway_has_every_route():
    prefixes = (RECORDED / "gateway-paths.txt").read_text().split()
    assert set(prefixes) <= set(surface.gateway_paths(CHECKOUT))
    json_routes = (CHECKOUT / "deploy/envoy/contract.binpb").read_bytes()
    paths = [
        f"/{f.package}.{s.name}/{m.name}" for f in RELEASE.file for s in f.service for m in s.method
    ]
    assert len(paths) == 6
    assert not [path for path in paths if path.encode() not in json_routes]


@pytest.fixture
def call(solvers):
    """Takes and gives the JSON form, so whatever the release has no field for is dropped."""

    def call(service, name, **fields):
        method = POOL.FindMethodByName(f"cellplan.v1.{service.title()}Service.{name}")
        request, response = map(
            message_factory.GetMessageClass, (method.input_type, method.output_type)
        )
        with grpc.insecure_channel(solvers[service], [("grpc.enable_http_proxy", 0)]) as channel:
            stream = channel.unary_stream(
                f"/{method.containing_service.full_name}/{name}",
                request.SerializeToString,
                response.FromString,
            )
            *_, last = stream(json_format.ParseDict(fields, request()), timeout=120)
        return json_format.MessageToDict(last, preserving_proto_field_name=True)

    return call


@pytest.fixture
def plant():
    fields = json.loads((RECORDED / "plant.json").read_text("utf-8"))
    return {name: value for name, value in fields.items() if not name.startswith("format")}


@pytest.mark.parametrize(
    ("first", "second"), [("FormFamilies", "Assign"), ("StreamFamilies", "StreamAssign")]
)
def test_two_calls_give_a_plan_that_prices_the_same(call, plant, first, second):
    families = call("clustering", first, plant=plant, options={"cells": 2})["families"]
    plan = call("assignment", second, plant=plant, families=families, options={"effort": 0.05})[
        "plan"
    ]
    priced = call(
        "assignment", "Evaluate", plant=plant, schedule=plan["schedule"], rules=plan["rules"]
    )
    assert plan["total_cost"] == priced["plan"]["total_cost"] == MOVE_THE_MILL
    # An enum value that the release lacks would come as a number.
    assert plan["rules"]["method"] == families["method"] == "METHOD_BEST"


def test_a_fault_comes_with_its_status_and_field(call, plant):
    plant["parts"][0]["minutes"]["Lathe"] = -1
    with pytest.raises(grpc.RpcError) as caught:
        call("assignment", "CheckPlant", plant=plant)
    status, faults = (
        message_factory.GetMessageClass(POOL.FindMessageTypeByName(f"cellplan.v1.{name}"))
        for name in ("ErrorStatus", "ErrorFaults")
    )
    details = dict(caught.value.trailing_metadata())["grpc-status-details-bin"]
    (fault,) = faults.FromString(status.FromString(details).details[0].value).field_violations
    assert caught.value.code() is grpc.StatusCode.INVALID_ARGUMENT
    assert fault.field == 'plant.parts[0].minutes["Lathe"]'
