"""Describes the public surface of whichever cellplan is installed, as plain data."""

import dataclasses
import importlib
import inspect
import pkgutil
import re
import typing

import click
from google.protobuf.descriptor_pb2 import FileDescriptorSet

import cellplan.v1
from cellplan.cli._app import app

PACKAGES = "cellplan", "cellplan.tables", "cellplan.report", "cellplan.cli"
REQUIRED = "required"


def sdk():
    """For each name and method, what a caller may rely on."""
    found = {}
    for package in map(importlib.import_module, PACKAGES):
        for name in package.__all__:
            thing, path = getattr(package, name), f"{package.__name__}.{name}"
            found[path] = _described(thing)
            if inspect.isclass(thing) and not issubclass(thing, Exception):
                members = (m for m in dir(thing) if m[0] != "_" or "enter" in m or "exit" in m)
                for member in sorted(set(members) - set(found[path].get("fields", ()))):
                    found[f"{path}.{member}"] = _described(getattr(thing, member))
    return found


def _described(thing):
    if inspect.isclass(thing) and issubclass(thing, Exception):
        return {"kinds": [base.__name__ for base in thing.__mro__]}
    if not (inspect.isroutine(thing) or dataclasses.is_dataclass(thing)):
        return {}
    described = {"positional": [], "defaults": {}}
    for name, parameter in inspect.signature(thing).parameters.items():
        if parameter.kind is parameter.VAR_KEYWORD:
            (options,) = typing.get_args(parameter.annotation)
            described["defaults"] |= dict.fromkeys(options.__annotations__, "None")
        elif parameter.kind is not parameter.VAR_POSITIONAL:
            has_default = parameter.default is not parameter.empty
            described["defaults"][name] = repr(parameter.default) if has_default else REQUIRED
            if parameter.kind is not parameter.KEYWORD_ONLY:
                described["positional"].append(name)
    if dataclasses.is_dataclass(thing):
        described["fields"] = [field.name for field in dataclasses.fields(thing)]
    if inspect.iscoroutinefunction(thing):
        described["kinds"] = ["async"]
    return described


def commands():
    """The same for each command. Its `kinds` are its flags' variables and choices."""
    context, found = click.Context(app), {}
    named = {name: app.get_command(context, name) for name in app.list_commands(context)}
    for name, command in {"": app, **named}.items():
        described = {"positional": [], "defaults": {}, "kinds": []}
        for flag in command.params:
            if flag.param_type_name == "argument":
                described["positional"].append(flag.name)
            default = REQUIRED if flag.required else str(flag.to_info_dict()["default"])
            described["defaults"] |= dict.fromkeys((*flag.opts, *flag.secondary_opts), default)
            extras = (*getattr(flag.type, "choices", ()), *filter(None, [flag.envvar]))
            described["kinds"] += (f"{flag.opts[0]} {extra}" for extra in extras)
        found[f"cellplan {name}".strip()] = described
    return found


def gateway_paths(checkout):
    gateway = (checkout / "deploy/envoy/envoy.yaml").read_text()
    return sorted(set(re.findall(r"(?:prefix|exact|path): (/[\w./]+)", gateway)))


def contract():
    """The protos, each after those that it imports."""
    files = {}

    def add(file):
        for dependency in file.dependencies:
            add(dependency)
        files[file.name] = file.serialized_pb

    for module in pkgutil.iter_modules(cellplan.v1.__path__):
        if module.name.endswith("_pb2"):
            add(importlib.import_module(f"cellplan.v1.{module.name}").DESCRIPTOR)
    descriptors = FileDescriptorSet()
    for content in files.values():
        descriptors.file.add().MergeFromString(content)
    return descriptors
