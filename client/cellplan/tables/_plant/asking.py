"""Tries the answers to a doubt, and asks only where they make a difference.

An attempt at reading ends in a plant, in faults, or in a doubt. Each answer to the doubt is another
attempt, so the attempts form a tree, which is walked as far as a question needs.
"""

import dataclasses
import math
from collections.abc import Callable
from dataclasses import dataclass, field

from cellplan._errors import InvalidInputError
from cellplan._wording import quoted
from cellplan.tables._options import ReadOptions
from cellplan.tables._place import Place
from cellplan.tables._questions import Answer, Doubt, DoubtError, Question, both
from cellplan.tables._reading import Reading, ReadingWarning
from cellplan.tables._totals import Totals

# Readings that differ by no more than this in pieces, hours and moves are alike.
_ALIKE = 0.01
# More than this in one question is too much to take in.
_MOST_ANSWERS, _MOST_CHOICES = 6, 2
_DEEPEST = 12

Attempt = Callable[[ReadOptions], tuple[Reading, Callable[[Place], str]]]


class _Node:
    """One attempt. Only the latest keeps its reading, as a long export's is large."""

    def __init__(self, tree: "_Tree", options: ReadOptions, depth: int = 0) -> None:
        self.tree, self.options, self.depth = tree, options, depth
        self.totals: Totals | None = None
        self.error: InvalidInputError | None = None
        self.doubt: Doubt | None = None
        self.example = ""
        tree.latest = None
        try:
            reading, example = tree.attempt(options)
        except InvalidInputError as error:
            self.error = InvalidInputError(error.faults)
            doubts = error.doubts if isinstance(error, DoubtError) else ()
            # What no answer can mend comes first.
            if (
                doubts
                and all(isinstance(fault, Question) for fault in error.faults)
                and depth < _DEEPEST
            ):
                self.doubt = doubts[0]
        else:
            tree.latest = self, reading
            self.totals, self.example = reading.totals, example(tree.place or Place(""))

    def after(self, one: Answer) -> "_Node":
        options = self.options.updated(one.settings)
        name = options.to_toml()
        if name not in self.tree.nodes:
            self.tree.nodes[name] = _Node(self.tree, options, self.depth + 1)
        return self.tree.nodes[name]

    def likeliest(self) -> tuple[list[str], Totals | None]:
        """The doubts that are met by always taking the usual answer, and the totals at the end."""
        codes, node = list[str](), self
        while node.doubt and node.doubt.answers and len(codes) < _DEEPEST:
            codes.append(node.doubt.code)
            node = node.after(node.doubt.usual)
        return codes, node.totals

    def settled(self) -> tuple["_Node", list[Doubt]]:
        """The attempt past the doubts that need no question, and those doubts."""
        node, passed = self, list[Doubt]()
        while (doubt := node.doubt) and len(passed) < _DEEPEST and node._lapses(doubt):
            passed.append(doubt)
            node = node.after(doubt.usual)
        return node, passed

    def _lapses(self, doubt: Doubt) -> bool:
        if doubt.as_released and self.options.format == 1:
            return True
        if not doubt.may_lapse:
            return False
        others = [self.after(one).likeliest() for one in doubt.answers if one is not doubt.usual]
        codes, totals = self.after(doubt.usual).likeliest()
        return all(set(own) <= set(codes) and _are_alike(other, totals) for own, other in others)


@dataclass
class _Tree:
    attempt: Attempt
    place: Place | None = None
    latest: tuple[_Node, Reading] | None = None
    nodes: dict[str, _Node] = field(default_factory=dict)


def read_or_ask(attempt: Attempt, options: ReadOptions) -> Reading:
    """The reading, unless there are faults, or plausible readings that differ."""
    tree = _Tree(attempt)
    root = _Node(tree, options)
    tree.place = root.doubt.place if root.doubt else None
    node, passed = root.settled()
    if node.doubt:
        raise InvalidInputError([_question(node, node.doubt)])
    if node.error:
        raise node.error
    reading = tree.latest[1] if tree.latest and tree.latest[0] is node else attempt(node.options)[0]
    warnings = [
        _warning(doubt, options)
        for doubt in passed
        if doubt.code != "order_column" or options.format == 1
    ]
    return dataclasses.replace(reading, warnings=(*warnings, *reading.warnings))


def _question(node: _Node, doubt: Doubt) -> Question:
    """The next question is folded into its answers if those stay few, as it gives them totals."""
    branches = [(one, node.after(one).settled()[0]) for one in doubt.answers]
    causes, choices = [doubt.cause], int(len(branches) > 1)
    for _ in range(_DEEPEST):
        further = [end.doubt for _, end in branches if end.doubt and end.doubt.answers]
        count = len(branches) + sum(len(own.answers) - 1 for own in further)
        choices += count > len(branches)
        is_one = len({own.cause for own in further}) == 1
        if not is_one or choices > _MOST_CHOICES or count > max(_MOST_ANSWERS, len(branches)):
            break
        causes.append(_cause_beside(doubt, further[0]))
        branches = [deeper for one, end in branches for deeper in _unfolded(one, end, doubt)]
    answers = [
        dataclasses.replace(one, totals=end.totals, example=end.example) for one, end in branches
    ]
    cause = ". ".join(dict.fromkeys(causes))
    return dataclasses.replace(doubt, cause=cause, answers=answers).as_question()


def _cause_beside(first: Doubt, further: Doubt) -> str:
    place, cause = further.place, further.cause
    if further.code == "missing_column":  # Its list of all the headings would hide the rest.
        cause = "there is no " + cause.partition(" among ")[0].partition("no ")[2]
    if place.source != first.place.source:
        return f"And {place}: {cause}"
    return f"And column {quoted(place.column)}: {cause}" if place.column else f"And {cause}"


def _unfolded(one: Answer, end: _Node, first: Doubt) -> list[tuple[Answer, _Node]]:
    """An answer together with each one to the next doubt, which names its column if that is new."""
    if not end.doubt or not end.doubt.answers:
        return [(one, end)]
    column, branches = end.doubt.place.column, []
    for own in end.doubt.answers:
        is_clear = column in (None, first.place.column) or '"' in own.label
        label = own.label if is_clear else f"as for {quoted(column or '')}, {own.label}"
        named = dataclasses.replace(own, label=label)
        branches.append((both(one, named), end.after(own).settled()[0]))
    return branches


def _are_alike(one: Totals | None, other: Totals | None) -> bool:
    if not (one and other and one.hours):
        return False
    if (one.parts, one.machines) != (other.parts, other.machines):
        return False
    pairs = ((getattr(one, name), getattr(other, name)) for name in ("pieces", "hours", "moves"))
    return all(math.isclose(a, b, rel_tol=_ALIKE) for a, b in pairs)


def _warning(doubt: Doubt, options: ReadOptions) -> ReadingWarning:
    is_old = doubt.as_released and options.format == 1
    reason = (
        "as when the settings were saved" if is_old else "as the totals hardly differ either way"
    )
    message = f"{doubt.place}: {doubt.cause}. It was taken that {doubt.usual.label}, {reason}."
    return ReadingWarning("unasked" if is_old else "either_way", message, doubt.place)
