"""One made-up shop, worked out on paper, that many forms of export must read as.

Axle: 150 pieces, 2 minutes on the saw and 6 on the lathe. Cam: 40 pieces, 3 minutes on the lathe, 9
on the mill and 1.5 on the lathe again.
"""

import pytest

from cellplan import InvalidInputError
from cellplan.tables import Question, ReadOptions, inspect_plant

ROUTINGS = "part,machine,minutes\nAxle,Saw,2\nAxle,Lathe,6\nCam,Lathe,4.5\nCam,Mill,9\n"
DEMAND = "part,period,quantity\nAxle,2027-03,150\nCam,2027-04,40\n"
HOURS = {"Saw": 5, "Lathe": 18, "Mill": 6}
PIECES = {"Axle": 150, "Cam": 40}
ROUTES = {"Axle": ["Saw", "Lathe"], "Cam": ["Lathe", "Mill", "Lathe"]}


def save(folder, **files):
    """A lone file is a plant by itself. Several are a folder."""
    for name, text in files.items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    return folder / f"{next(iter(files))}.csv" if len(files) == 1 else folder


def is_the_shop(reading):
    hours = {machine: work for machine, work in reading.totals.hours_by_machine.items() if work}
    pieces = {part.name: sum(part.demand.values()) for part in reading.plant.parts}
    return hours == pytest.approx(HOURS) and pieces == pytest.approx(PIECES)


def read_twice(path, options=None):
    """The reading, once its own settings have been seen to repeat it."""
    reading = inspect_plant(path, options)
    assert inspect_plant(path, ReadOptions.from_toml(reading.settings)).plant == reading.plant
    return reading


def question_about(path, options=None):
    with pytest.raises(InvalidInputError) as caught:
        inspect_plant(path, options)
    (question,) = caught.value.faults
    assert isinstance(question, Question)
    return question


def answered(path, question, flag):
    (answer,) = [answer for answer in question.answers if answer.flag == flag]
    return read_twice(path, ReadOptions().updated(answer.settings))
