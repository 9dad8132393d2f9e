"""The manual's commands run, and print what the pages show.

After a change to the output, run `make docs` and read the difference.
"""

import functools
import re

import pytest

from tests.transcripts import BLOCK, PAGES, WALK_THROUGH, Run, follow

FAILURES = {"Broken rule:": 1, "The input cannot be used:": 2}
FIGURE = re.compile(r"\b\d{1,3}(?:,\d{3})+\b|\b\d+\.\d %")


@pytest.fixture(scope="module")
def followed(tmp_path_factory):
    return functools.cache(lambda page: follow(page, tmp_path_factory.mktemp(page.stem)))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_commands_print_what_the_page_shows(followed, page):
    assert followed(page)
    for run in followed(page):
        failures = [code for words, code in FAILURES.items() if words in "\n".join(run.shown)]
        assert run.code == max(failures, default=0), "\n".join([run.commands, *run.printed])
        assert run.shown == run.true_excerpt, run.commands


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_prose_names_each_file(page):
    """The name on a block's fence is hidden when the page is rendered."""
    text = page.read_text("utf-8")
    names = {block["path"].rpartition("/")[2] for block in BLOCK.finditer(text) if block["path"]}
    assert [name for name in names if f"{name}`" not in BLOCK.sub("", text)] == []


def test_the_walk_through_quotes_only_figures_that_it_shows(followed):
    prose = BLOCK.sub("", WALK_THROUGH.read_text("utf-8"))
    shown = " ".join(line for run in followed(WALK_THROUGH) for line in run.true_excerpt)
    quoted = set(FIGURE.findall(prose))
    assert quoted
    assert quoted <= set(FIGURE.findall(shown))


@pytest.mark.parametrize(
    ("shown", "true"),
    [
        ("...|It costs 12.|Move it.|...", "...|It costs 12.|Move it.|..."),
        ("...|It costs 99.|...|Done.", "...|It costs 12.|...|Done."),
        ("Read.|Move it.|...", "Read.|It costs 12.|Move it.|..."),
        ("It costs 12.|Move it.", "Read.|It costs 12.|Move it.|Done."),
    ],
)
def test_an_excerpt_that_is_stale_or_hides_a_gap_is_corrected(shown, true):
    block = BLOCK.match("```text\n" + shown.replace("|", "\n") + "\n```\n")
    run = Run("", 0, ["Read.", "It costs 12.", "Move it.", "Done."], block)
    assert run.true_excerpt == true.split("|")
