"""Reads a request as `cellplan plan` reads its files and flags."""

import dataclasses
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from cellplan import Fault, GeneticOptions, InvalidInputError, Plant
from cellplan._codec import from_message, words_of
from cellplan.tables import Reading, ReadOptions
from cellplan.tables._plant.reading import inspect_given, inspect_uploads, is_json
from cellplan.tables._plant.service_faults import in_terms_of_tables
from cellplan.v1 import jobs_pb2, plant_pb2
from cellplan.v1.assignment_pb2 import ProposeOptions
from cellplan_services.faults import Faults
from cellplan_services.jobs import limits
from cellplan_services.jobs.intake.isolation import read_apart
from cellplan_services.runtime.json_requests import read_request
from cellplan_services.shop.validation import check_plant
from cellplan_services.wording import quoted

Request = jobs_pb2.CreateJobRequest | jobs_pb2.CheckJobRequest


@dataclasses.dataclass(frozen=True)
class JobInput:
    reading: Reading
    arguments: Mapping[str, Any]
    """Those of `Planner.plan`."""
    is_from_tables: bool

    @property
    def plant(self) -> Plant:
        return self.reading.plant

    @property
    def proposes(self) -> bool:
        return "propose" in self.arguments

    @contextmanager
    def naming_places(self) -> Iterator[None]:
        """Word the places of the solvers' faults as the caller knows them."""
        try:
            yield
        except InvalidInputError as error:
            told = in_terms_of_tables(error, self.plant) if self.is_from_tables else error
            raise type(error)(
                Fault(fault.field.replace("options.rules.", "options."), fault.description)
                for fault in told.faults
            ) from None


def read_input(request: Request) -> JobInput:
    """Raises InvalidInputError, some of whose faults may be the reader's questions."""
    with Faults() as faults:
        arguments = arguments_of(request.options, faults)
        _check_proposing(arguments, faults)
        files = _by_name(request.files, faults)
        if request.HasField("plant") == bool(request.files):
            faults.add("plant", "give either a plant or files")
        length = sum(map(len, request.settings))
        faults.size("settings", "characters", length, limits.SETTINGS_LENGTH)
    options = merged_settings(request.settings)
    plant = saved_plant(files) if files else request.plant
    if plant is not None:
        return JobInput(read_given(plant, options), arguments, False)
    needs_order = arguments.get("method") == "flow" or request.options.propose
    return JobInput(read_apart(inspect_uploads, files, options, needs_order), arguments, True)


def read_given(plant: plant_pb2.Plant, options: ReadOptions) -> Reading:
    # This raises for a size, or at 100 faults. Fewer are told later, with those of the options.
    check_plant(plant, Faults())
    with Faults() as faults:  # Plain data has no word for an unknown kind, and would drop it.
        for n, machine in enumerate(plant.machines):
            faults.choice(f"plant.machines[{n}]", machine, "kind")
    return inspect_given(from_message(Plant, plant), options)


def read_accepted(request: jobs_pb2.CreateJobRequest) -> JobInput:
    """A job that an older release queued takes its guesses, as nobody is there to be asked."""
    try:
        return read_input(request)
    except InvalidInputError:
        request.settings.append("format = 1")
        return read_input(request)


def base_name(file: jobs_pb2.InputFile) -> str:
    """Some clients send the whole path. Neither it nor this is ever used as one."""
    return file.name.replace("\\", "/").rpartition("/")[2]


def arguments_of(options: jobs_pb2.JobOptions, faults: Faults) -> dict[str, Any]:
    arguments: dict[str, Any] = {}
    for field, value in options.ListFields():
        if field.enum_type:
            faults.choice("options", options, field.name)
            arguments[field.name] = words_of(field.enum_type).get(value)
        else:
            arguments[field.name] = value
    if options.HasField("genetic"):
        arguments["genetic"] = from_message(GeneticOptions, options.genetic)
    # The SDK shares this between the stages, so the solvers would not see it as it was given.
    faults.optional("options", options, "time_limit", above_zero=True)
    return arguments


def _check_proposing(arguments: Mapping[str, Any], faults: Faults) -> None:
    if "propose" in arguments:
        for name in sorted(
            arguments.keys() - {"propose", *ProposeOptions.DESCRIPTOR.fields_by_name}
        ):
            faults.add(f"options.{name}", "is for a plan; leave it out, or leave out propose")
    elif "duplicates" in arguments:
        faults.add("options.duplicates", "goes only with propose")


def _by_name(files: Sequence[jobs_pb2.InputFile], faults: Faults) -> dict[str, bytes]:
    faults.size("files", "files", len(files), limits.FILES)
    contents: dict[str, bytes] = {}
    for n, file in enumerate(files):
        name = base_name(file)
        faults.size(f"files[{n}].name", "characters", len(name), limits.NAME_LENGTH)
        if not name.strip(". "):
            faults.add(f"files[{n}].name", "is required, as it tells which table the file holds")
        elif name in contents:
            faults.add(f"files[{n}].name", f"{quoted(name)} is given twice")
        contents[name] = file.content
    return contents


def merged_settings(texts: Iterable[str]) -> ReadOptions:
    """A recipe has the say on the format. Without one, an old text keeps its meaning among new."""
    merged, unset = ReadOptions(), dataclasses.asdict(ReadOptions())
    parsed = list(map(ReadOptions.from_toml, texts))
    for given in map(dataclasses.asdict, parsed):
        merged = merged.updated({name: v for name, v in given.items() if v != unset[name]})
    recipes = [options for options in parsed if options.recipe]
    return dataclasses.replace(merged, format=recipes[-1].format) if recipes else merged


def saved_plant(files: Mapping[str, bytes]) -> plant_pb2.Plant | None:
    """The plant, if it came as one JSON file."""
    name, *others = files
    if others or not is_json(name):
        return None
    try:
        return read_request(plant_pb2.Plant, files[name])
    except InvalidInputError as error:
        places = (name if f.field == "request" else f"{name}, {f.field}" for f in error.faults)
        faults = map(Fault, places, (fault.description for fault in error.faults))
        raise InvalidInputError(faults) from None
