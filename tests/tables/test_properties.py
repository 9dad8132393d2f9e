"""Seeded random plants, dialects and damage."""

import random

import pytest

from cellplan import InvalidInputError
from cellplan.tables import ReadOptions, read_plant
from tests.tables.dialects import Dialect, random_plant


def saved(seed, folder):
    rng = random.Random(seed)
    plant, dialect = random_plant(rng), Dialect(rng)
    folder.mkdir()
    return plant, dialect, dialect.save(plant, folder)


def test_a_plant_in_any_dialect_reads_back_the_same_or_is_asked_about(tmp_path):
    asked = 0
    for seed in range(300):
        plant, dialect, path = saved(seed, tmp_path / str(seed))
        try:
            found = read_plant(path)
        except InvalidInputError as error:
            causes = [fault.description for fault in error.faults]
            assert all("--decimal" in cause or "more fault" in cause for cause in causes), seed
            asked += 1
            mark = "point" if dialect.decimal == "." else "comma"
            found = read_plant(path, ReadOptions(decimal=mark))
        assert found == plant, seed
    assert asked < 30


def damaged(raw, rng):
    at = rng.randrange(len(raw))
    return rng.choice(
        [
            raw[:at],
            raw[at:],
            raw[:at] + rng.randbytes(1) + raw[at + 1 :],
            raw[:at] + rng.randbytes(30) + raw[at:],
            raw[:at] + bytes(len(raw) - at),
            raw[:at] + rng.choice([b'"', b"\n", b";", b",", b"-", b"\r"]) + raw[at:],
            rng.randbytes(len(raw)),
        ]
    )


def test_damage_gives_an_error_that_names_a_file_and_never_a_crash(tmp_path):
    """Text has no checksum, so a changed digit goes unseen. A workbook has, so nothing may."""
    places = []
    for seed in range(60):
        plant, dialect, path = saved(seed, tmp_path / str(seed))
        rng = random.Random(seed)
        for _ in range(8):
            file = rng.choice(sorted((tmp_path / str(seed)).iterdir()))
            sound = file.read_bytes()
            file.write_bytes(damaged(sound, rng))
            try:
                found = read_plant(path)
            except InvalidInputError as error:
                places.append(error.faults[0].field)
            else:
                assert found == plant or not dialect.is_workbook, seed
            file.write_bytes(sound)
    assert len(places) > 280
    assert all(str(tmp_path) in place for place in places)


@pytest.mark.parametrize("table", ["routings", "demand", "periods", "machines"])
def test_noise_is_never_taken_for_a_table(folder, table):
    rng = random.Random(table)
    for _ in range(20):
        assert f"{table}.csv" in folder.refusal(**{table: rng.randbytes(500)})
