"""The quick form of `make fuzz`. The server's part is in tests/jobs/test_bad_uploads.py."""

from tests.fuzz import trials
from tests.fuzz.inputs import damaged_files


def test_damaged_files_are_read_or_refused_in_words():
    assert {trials.read(damaged_files(seed), seed) for seed in range(25)} == {True, False}
