"""Makes the change that a request asks for, to a scenario's name, files, picture and choices."""

import hashlib
from collections.abc import Sequence

from cellplan.tables import ReadOptions
from cellplan.tables._grids.decoding import decode
from cellplan.v1.jobs_pb2 import InputFile
from cellplan.v1.scenarios_pb2 import (
    Choices,
    CreateScenarioRequest,
    Scenario,
    ScenarioFile,
    UpdateScenarioRequest,
)
from cellplan_services.faults import Faults
from cellplan_services.jobs import limits
from cellplan_services.jobs.intake.job_input import base_name
from cellplan_services.jobs.scenarios import choices, pictures
from cellplan_services.wording import quoted

UNNAMED = "New scenario"

Request = CreateScenarioRequest | UpdateScenarioRequest


def changed(old: Scenario, request: Request) -> tuple[Scenario, dict[str, bytes]]:
    """The scenario with only what its caller gave, and the new contents by their digests."""
    new = Scenario(files=old.files, picture=old.picture if old.HasField("picture") else None)
    new.choices.CopyFrom(request.choices if request.HasField("choices") else old.choices)
    with Faults() as faults:
        faults.size("name", "characters", len(request.name), limits.NAME_LENGTH)
        faults.size("files", "files", len(request.files), limits.FILES)
        if isinstance(request, UpdateScenarioRequest):
            _remove(new, request.remove_files, faults)
        faults.stop_if_any()
        contents = _add_files(new, request.files, faults)
        if request.HasField("picture"):
            contents |= _set_picture(new, request.picture, faults)
    choices.settle(new.choices, old.choices)
    is_named = old.name not in ("", _usual_name(old))
    new.name = request.name.strip() or (old.name if is_named else _usual_name(new))
    return new, contents


def _usual_name(scenario: Scenario) -> str:
    return ", ".join(file.name for file in scenario.files)[: limits.NAME_LENGTH] or UNNAMED


def _remove(scenario: Scenario, names: Sequence[str], faults: Faults) -> None:
    for n, name in enumerate(names):
        if held := [file for file in scenario.files if file.name == name]:
            scenario.files.remove(held[0])
        elif scenario.HasField("picture") and name == scenario.picture.name:
            scenario.ClearField("picture")
        else:
            faults.add(f"remove_files[{n}]", f"the scenario has no file {quoted(name)}")


def _add_files(scenario: Scenario, added: Sequence[InputFile], faults: Faults) -> dict[str, bytes]:
    files, contents = list(scenario.files), {}
    for n, file in enumerate(added):
        entry = _entry(f"files[{n}]", file, faults)
        if pictures.is_any_picture(file.content):
            faults.add(
                entry.name,
                "is a picture or a PDF, and no table; an export is CSV or Excel, and a plan of the "
                "building goes in as the scenario's picture",
            )
        elif entry.name.lower().endswith(".toml"):
            faults.size(entry.name, "bytes", entry.size, limits.SETTINGS_LENGTH)
            faults.stop_if_any()
            _add_recipe(scenario.choices, entry.name, file.content)
        else:
            files = [own for own in files if own.name != entry.name and own.digest != entry.digest]
            files.append(entry)
            contents[entry.digest] = file.content
    faults.size("files", "files", len(files), limits.FILES)
    faults.size("files", "bytes in all", sum(file.size for file in files), limits.UPLOAD_BYTES)
    scenario.ClearField("files")
    scenario.files.extend(sorted(files, key=lambda file: file.name))
    return contents


def _add_recipe(chosen: Choices, name: str, content: bytes) -> None:
    """It takes the place of an earlier recipe."""
    text, others = decode(content, name)[0], list(chosen.answers)
    if ReadOptions.from_toml(text, name).recipe:
        others = [own for own in others if not ReadOptions.from_toml(own, "choices.answers").recipe]
    chosen.answers[:] = [text, *others]


def _set_picture(scenario: Scenario, picture: InputFile, faults: Faults) -> dict[str, bytes]:
    scenario.picture.CopyFrom(_entry("picture", picture, faults))
    faults.size("picture", "bytes", len(picture.content), limits.PICTURE_BYTES)
    if not pictures.media_type(picture.content):
        name = quoted(scenario.picture.name)
        faults.add("picture", f"{name} is not PNG, JPEG, GIF, WebP or SVG; save it as one of those")
    return {scenario.picture.digest: picture.content}


def _entry(field: str, file: InputFile, faults: Faults) -> ScenarioFile:
    name = base_name(file)
    faults.size(f"{field}.name", "characters", len(name), limits.NAME_LENGTH)
    if not name.strip(". "):
        faults.add(f"{field}.name", "is required")
    digest = hashlib.sha256(file.content).hexdigest()
    return ScenarioFile(name=name, size=len(file.content), digest=digest)
