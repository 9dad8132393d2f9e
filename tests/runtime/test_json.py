"""Requests as JSON. Protobuf's own reader and writer are the truth for what is well formed."""

import codecs
import gzip
import json

import pytest
from google.protobuf import json_format
from google.protobuf.message import Message
from google.protobuf.message_factory import GetMessageClass
from hypothesis import given, settings
from hypothesis import strategies as st

from cellplan import InvalidInputError, Plant
from cellplan._documents import as_json
from cellplan.v1 import assignment_pb2, clustering_pb2
from cellplan_services.runtime import json_text
from cellplan_services.runtime.json_requests import read_request
from tests.stack.clients import PLANT_FILE

Request = assignment_pb2.AssignRequest
KINDS = [
    GetMessageClass(method.input_type)
    for module in (clustering_pb2, assignment_pb2)
    for service in module.DESCRIPTOR.services_by_name.values()
    for method in service.methods
]
TEXT = '{"plant": {"parts": [{"name": "Süd", "minutes": {"Saw": 2}}]}}'
MEANT = json_format.Parse(TEXT, Request())


def filled(message):
    """The message with something in every field, at every depth."""

    def sample(field):
        return {field.CPPTYPE_STRING: "ü", field.CPPTYPE_BOOL: True}.get(field.cpp_type, 1)

    for field in message.DESCRIPTOR.fields:
        held = getattr(message, field.name)
        if isinstance(held, Message):
            filled(held)
        elif hasattr(held, "add"):
            filled(held.add())
        elif hasattr(held, "append"):
            held.append(sample(field))
        elif not field.message_type:
            setattr(message, field.name, sample(field))
        elif (value := field.message_type.fields_by_name["value"]).message_type:
            filled(held["key"])
        else:
            held["key"] = sample(value)
    return message


def faults_of(body, **options):
    with pytest.raises(InvalidInputError) as refusal:
        read_request(Request, body if isinstance(body, bytes) else body.encode(), **options)
    return [str(fault) for fault in refusal.value.faults]


@pytest.mark.parametrize("proto_names", [True, False])
@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.__name__)
def test_every_field_of_every_request_is_read(kind, proto_names):
    request = filled(kind())
    text = json_format.MessageToJson(request, preserving_proto_field_name=proto_names)
    assert read_request(kind, text.encode()) == request


def test_every_fault_is_named_by_its_path():
    request = {
        "plant": {
            "parts": [{"name": "a"}, {"name": 7, "minuts": {}, "demand": {"May": "1,5"}}],
            "cells": [{"max_spce": None}],
        },
        "options": {"seed": 2**31, "refine": 1, "rules": {"maxSpread": 1, "max_spread": 2}},
    }
    assert faults_of(json.dumps(request), query="options.efort=2") == [
        "plant.parts[1].name: must be text in quotes, not 7",
        'plant.parts[1].minuts: is not a field of Part; did you mean "minutes"?',
        'plant.parts[1].demand["May"]: must be a number, not "1,5"',
        'plant.cells[0].max_spce: is not a field of Cell; did you mean "max_space"?',
        "options.seed: is out of range: 2147483648",
        "options.refine: must be true or false, not 1",
        "options.rules.maxSpread: is also given as max_spread",
        'options.efort: is not a field of PlanOptions; did you mean "effort"?',
    ]


@pytest.mark.parametrize(
    ("body", "fault"),
    [
        ('{"options": {}, "options": {}}', 'request: gives "options" more than once'),
        ('{"options": {"rules": {"method": "papers"}}}', "options.rules.method: must be one of"),
        ('{"options": {"seed": 1.5}}', "options.seed: must be a whole number"),
        ('{"plant": {"parts": [{"name": "\\ud800"}]}}', "plant.parts[0].name: has half of"),
        ('{"plant": {"format_version": 999}}', "plant.format_version: is not a field"),
        ('{\n"plant" {}}', "request: is not valid JSON at line 2, column 9"),
        ('{"plant": {"parts": [,]}}', "request: is not valid JSON"),
        ("[]", "request: must be an object, not a list"),
        ("[" * 100_000, "request: is nested too deeply"),
        ("9" * 5_000, "request: has a number with too many digits"),
        (TEXT.encode("cp1252"), "request: is not UTF-8 at byte 32"),
        (gzip.compress(b"{}", mtime=0)[:-4], "request: is not one whole gzip stream"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_what_would_be_a_guess_is_refused(body, fault):
    [found] = faults_of(body)
    assert found.startswith(fault)


@pytest.mark.parametrize(
    ("body", "charset"),
    [
        (codecs.BOM_UTF8 + TEXT.encode(), "utf-8"),
        (TEXT.replace('{"parts', '\ufeff{"parts').encode(), "utf-8"),
        (TEXT.encode("utf-16"), "utf-8"),
        (TEXT.encode("utf-16-be"), "utf-16"),
        (TEXT.encode("cp1252"), "Windows-1252"),
        (TEXT.encode(), "ISO-8859-1"),
        (gzip.compress(codecs.BOM_UTF8 + TEXT.encode(), mtime=0), "utf-8"),
        (b"{plant: {'parts': [{name: 'S\\u00fc\\d', minutes: {Saw: 2.,},}, ]}}", "utf-8"),
        (b'{"plant": {"parts": {"name": "S\\u00fcd", "minutes": {"Saw": "2"}}}}', "utf-8"),
        (TEXT.replace("[", "[null, ").replace("]", '], "pins": null').encode(), "utf-8"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_the_spellings_of_other_systems_mean_the_same(body, charset):
    assert read_request(Request, body, f"application/json; charset={charset}") == MEANT


def test_loose_json_leaves_names_alone():
    request = read_request(Request, b"""{plant: {parts: [{name: "a: 'b', 1.,]"},]}}""")
    assert request.plant.parts[0].name == "a: 'b', 1.,]"


def test_a_saved_plant_may_be_sent_as_it_is():
    body = b'{"plant": %s}' % as_json(Plant.load(PLANT_FILE))
    assert len(read_request(Request, body).plant.parts) == 6


def test_a_small_body_cannot_ask_for_much_memory(monkeypatch):
    monkeypatch.setattr(json_text, "MAX_JSON_BYTES", 1000)
    monkeypatch.setattr(json_text, "MAX_VALUES", 10)
    assert "when unzipped" in faults_of(gzip.compress(b" " * 1001))[0]
    assert "limit of 10 JSON values" in faults_of(json.dumps([[]] * 10))[0]


KEYS = st.sampled_from(["plant", "parts", "name", "minutes", "options", "rules", "method", "seed"])
VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.just("\ud800") | st.just(10**400),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(KEYS | st.just("\udc00"), inner),
    max_leaves=4,
)


@settings(max_examples=150, derandomize=True, deadline=None)
@given(VALUES)
def test_any_value_anywhere_is_read_or_refused_in_words_that_can_be_sent(value):
    part = {"name": value, "minutes": value, "demand": {"\ud800": value}}
    options = {"seed": value, "effort": value, "refine": value, "rules": {"method": value}}
    faults = faults_of(json.dumps({"plant": {"parts": [part, value]}, "options": options}))
    assert "\n".join(faults).encode()
