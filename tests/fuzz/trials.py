"""What must hold for any input: it is read, or it is refused in words."""

import random
from contextlib import suppress

from cellplan import InvalidInputError
from cellplan.tables import ReadOptions
from cellplan.tables._plant.reading import inspect_uploads
from tests.fuzz.inputs import Files, damaged
from tests.jobs.server import Caller

_SETTINGS = 'time_unit = "hours"\nhours = 900\ntransfer_cost = 1\nrelocation_cost = 50'


def read(files: Files, seed: int) -> bool:
    """Whether the SDK takes the files."""
    with suppress(InvalidInputError):
        options = ReadOptions.from_toml(_SETTINGS if seed % 4 else "")
        return bool(inspect_uploads(files, options, needs_order=seed % 3 == 0))
    return False


def upload(files: Files, seed: int, caller: Caller) -> bool:
    """Whether the server takes the files. Every fifth form is itself damaged."""
    request = caller.build_request(
        "POST",
        "/v1/plans",
        files=[("files", each) for each in files.items()],
        data={"settings": _SETTINGS if seed % 4 else ""},
    )
    body = damaged(request.read(), random.Random(seed)) if seed % 5 == 0 else request.read()
    headers = {"content-type": request.headers["content-type"]}
    answer = caller.post(request.url, content=body, headers=headers)
    assert answer.status_code in (202, 400), f"seed {seed}: {answer.text}"
    if answer.is_success:
        caller.delete(answer.headers["location"]).raise_for_status()
    return answer.is_success
