"""The contract's messages as OpenAPI schemas, with the protos' comments as their descriptions.

Python's descriptors have no comments, so `make stubs` keeps them in contract.binpb.
"""

from importlib import resources
from typing import Any

from google.protobuf.descriptor_pb2 import FieldDescriptorProto, FileDescriptorSet

Schema = dict[str, Any]

_SCALARS: dict[int, Schema] = {
    FieldDescriptorProto.TYPE_BOOL: {"type": "boolean"},
    FieldDescriptorProto.TYPE_BYTES: {"type": "string", "format": "byte"},
    FieldDescriptorProto.TYPE_DOUBLE: {"type": "number", "format": "double"},
    FieldDescriptorProto.TYPE_INT32: {"type": "integer", "format": "int32"},
    FieldDescriptorProto.TYPE_STRING: {"type": "string"},
}
_WELL_KNOWN: dict[str, Schema] = {
    ".google.protobuf.Struct": {"type": "object", "additionalProperties": True},
    ".google.protobuf.Timestamp": {"type": "string", "format": "date-time"},
}


def reference(name: str) -> Schema:
    return {"$ref": f"#/components/schemas/{name}"}


class Contract:
    def __init__(self) -> None:
        self.used: dict[str, Schema] = {}
        """The schemas that have been referred to, by name."""
        self._elements: dict[str, Any] = {}
        self._comments: dict[str, str] = {}
        saved = resources.files(__package__).joinpath("contract.binpb").read_bytes()
        for file in FileDescriptorSet.FromString(saved).file:
            elements: list[Any] = [*file.message_type, *file.enum_type, *file.service]
            self._elements |= {element.name: element for element in elements}
            for location in file.source_code_info.location:
                if location.leading_comments:
                    name = _name_at(file, list(location.path))
                    self._comments[name] = _unwrapped(location.leading_comments)

    def comment(self, name: str) -> str:
        """Of an element such as "Plant", or of a member such as "Plant.parts"."""
        return self._comments[name]

    def method(self, service: str, name: str) -> tuple[str, str]:
        """The names of its request and its response."""
        method = next(m for m in self._elements[service].method if m.name == name)
        return _short(method.input_type), _short(method.output_type)

    def properties(self, message: str) -> dict[str, Schema]:
        element = self._elements[message]
        return {
            field.name: _described(
                self._field(element, field), self.comment(f"{message}.{field.name}")
            )
            for field in element.field
        }

    def refer_to(self, name: str) -> Schema:
        if name not in self.used:
            schema: Schema = {"description": self.comment(name)}
            self.used[name] = schema
            if values := [value.name for value in getattr(self._elements[name], "value", ())]:
                meanings = (f"- `{value}`: {self.comment(f'{name}.{value}')}" for value in values)
                schema["description"] += "\n\n" + "\n".join(meanings)
                schema |= {"type": "string", "enum": values}
            else:
                schema |= {"type": "object", "properties": self.properties(name)}
        return reference(name)

    def _field(self, message: Any, field: Any) -> Schema:
        for entry in message.nested_type:
            if entry.options.map_entry and entry.name == _short(field.type_name):
                return {"type": "object", "additionalProperties": self._value(entry.field[1])}
        if field.label == FieldDescriptorProto.LABEL_REPEATED:
            return {"type": "array", "items": self._value(field)}
        return self._value(field)

    def _value(self, field: Any) -> Schema:
        if not field.type_name:
            return _SCALARS[field.type]
        return _WELL_KNOWN.get(field.type_name) or self.refer_to(_short(field.type_name))


def _described(schema: Schema, description: str) -> Schema:
    """OpenAPI 3.0 ignores whatever stands beside a reference."""
    return ({"allOf": [schema]} if "$ref" in schema else schema) | {"description": description}


def _name_at(element: Any, path: list[int]) -> str:
    """A path is pairs of a field's number and an index."""
    names = []
    for number, index in zip(path[::2], path[1::2], strict=False):
        element = getattr(element, element.DESCRIPTOR.fields_by_number[number].name)[index]
        names.append(element.name)
    return ".".join(names)


def _short(full_name: str) -> str:
    return full_name.rpartition(".")[2]


def _unwrapped(comment: str) -> str:
    return "\n\n".join(" ".join(paragraph.split()) for paragraph in comment.split("\n\n")).strip()
