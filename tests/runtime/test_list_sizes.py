"""Lists are counted before they are converted, as JSON and as protobuf."""

import json
import tracemalloc

import pytest
from google.protobuf import json_format

from cellplan import InvalidInputError
from cellplan.v1 import assignment_pb2
from cellplan_services.runtime import json_text, list_sizes
from cellplan_services.runtime.bodies import readers
from cellplan_services.runtime.json_requests import read_request
from tests.runtime.test_json import KINDS, filled

Request = assignment_pb2.EvaluateRequest
read_protobuf = readers("cellplan.v1.Any")["cellplan.v1.Any"]


def lists_in(descriptor):
    for field in descriptor.fields:
        if field.is_repeated:
            yield f"{descriptor.name}.{field.name}"
        if field.message_type:
            yield from lists_in(field.message_type)


def as_protobuf(kind, given):
    return read_protobuf(kind, json_format.ParseDict(given, kind()).SerializeToString(), {})


def as_json(kind, given):
    return read_request(kind, json.dumps(given).encode())


@pytest.fixture(params=[as_protobuf, as_json])
def read(request, monkeypatch):
    monkeypatch.setattr(list_sizes, "_UNCOUNTED_BYTES", 0)
    monkeypatch.setattr(json_text, "_MANY_VALUES", 0)
    return request.param


def test_each_limit_is_that_of_a_list_in_a_request():
    assert list_sizes.LIMITS.keys() <= {name for k in KINDS for name in lists_in(k.DESCRIPTOR)}


@pytest.mark.parametrize("kind", KINDS, ids=lambda k: k.__name__)
def test_a_request_with_every_field_passes_unchanged(read, kind):
    message = filled(kind())
    assert read(kind, json_format.MessageToDict(message)) == message


@pytest.mark.parametrize(
    ("given", "fault"),
    [
        ({"plant": {"cells": [{}] * 101}}, "plant.cells: cells: 101 is past the limit of 100"),
        ({"routes": [{}, {"stops": [{}] * 501}]}, r"routes\[1\].stops: stops: 501 is past"),
        (
            {
                "plant": {
                    "parts": [{"variants": [{"demand": dict.fromkeys(map(str, range(261)), 1)}]}]
                }
            },
            r"plant.parts\[0\].variants\[0\].demand: periods: 261 is past",
        ),
        (
            {"plant": {"machines": [{"members": [""] * 50_001}] * 2}},
            r"plant.machines\[1\].members: takes all members .* limit of 100,000",
        ),
    ],
)
def test_a_long_list_is_named_at_any_depth(read, given, fault):
    with pytest.raises(InvalidInputError, match=fault):
        read(Request, given)


def test_a_long_list_is_refused_in_little_memory(monkeypatch):
    monkeypatch.setattr(json_text, "_MANY_VALUES", 10_000)
    body = b'{"plant": {"periods": [' + b'{"name": "a"},' * 20_000 + b"{}]}}"
    tracemalloc.start()
    try:
        with pytest.raises(InvalidInputError, match="periods: 20,001 is past"):
            read_request(Request, body)
        assert tracemalloc.get_traced_memory()[1] < 4 * len(body)
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("payload", [b"\xff" * 20, b"\x0a", b"\x0a\x7f\x0a\x7f", b"\x0f\x0b"])
def test_broken_protobuf_is_still_named(monkeypatch, payload):
    monkeypatch.setattr(list_sizes, "_UNCOUNTED_BYTES", 0)
    with pytest.raises(InvalidInputError, match="is not a valid EvaluateRequest"):
        read_protobuf(Request, payload, {})
