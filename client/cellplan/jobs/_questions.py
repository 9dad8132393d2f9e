"""The service's questions, as the same data that reading tables here would give."""

import dataclasses
import tomllib

from cellplan._codec import from_message
from cellplan._errors import InvalidInputError
from cellplan._transport.wire import QuestionsError
from cellplan.tables import Answer, Place, Question, ReadOptions, Totals
from cellplan.tables._questions import Doubt, answer
from cellplan.v1 import jobs_pb2


def with_questions(error: QuestionsError) -> InvalidInputError:
    """Each question takes the place of the fault that words it, and keeps those words."""
    unmatched = list(map(question_from, jobs_pb2.Questions.FromString(error.questions).questions))
    faults = list(error.faults)
    for n, fault in enumerate(faults):
        if unmatched and str(fault).startswith(f"{unmatched[0].field}: {unmatched[0].cause}"):
            faults[n] = dataclasses.replace(unmatched.pop(0), description=fault.description)
    return InvalidInputError(faults)


def question_from(message: jobs_pb2.Question) -> Question:
    return Doubt(
        code=message.code,
        place=from_message(Place, message.location),
        cause=message.cause,
        answers=list(map(_answer_from, message.answers)),
    ).as_question()


def _answer_from(message: jobs_pb2.Answer) -> Answer:
    options = ReadOptions.from_toml(message.settings)
    names = (name for name in tomllib.loads(message.settings) if name != "format")
    settings = {name: getattr(options, name) for name in names}
    totals = None
    if message.HasField("totals"):
        totals = Totals(**{field.name: value for field, value in message.totals.ListFields()})
    given = answer(message.label, **settings)
    return dataclasses.replace(given, totals=totals, example=message.example)
