"""Names that are cut to fit a picture."""

import pytest

from cellplan.report._labels import fitted
from cellplan.report._svg import width_of
from tests.report.floors import look_alike


@pytest.mark.parametrize("width", [40, 80, 150])
@pytest.mark.parametrize(
    "names",
    [
        look_alike("Lathe", 12),
        ["W" * n for n in (1, 30, 31, 60)],
        ["Surface grinder, left hand, old", "Surface grinder, right hand, old", "Saw"],
        ["a\tb", "a\nb"],
    ],
)
def test_labels_fit_and_differ(names, width):
    labels = list(fitted(dict.fromkeys(names, width)).values())
    assert len(set(labels)) == len(names)
    assert max(map(width_of, labels)) <= width + 1e-9


def test_filler_goes_before_letters_do():
    widths = {"Machine 4 - Turning & Milling": 130, "Machine 5 - Saw": 130}
    assert list(fitted(widths).values()) == ["4 Turning & Milling", "Machine 5 - Saw"]


def test_a_label_keeps_the_words_that_differ():
    names = "Surface grinder, left hand, by the gate", "Surface grinder, right hand, by the gate"
    left, right, saw = fitted(dict.fromkeys([*names, "Saw"], 110)).values()
    assert (left[-5:], right[-6:], saw) == ("left…", "right…", "Saw")
