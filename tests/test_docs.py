"""The docs' examples run, and their links and limits are true."""

import re
import shlex

import pytest
import trustme

from cellplan_services import limits
from tests.pages import ROOT, blocks

README = ROOT / "README.md"
ARCHITECTURE = ROOT / "docs/architecture.md"
PAGES = [README, *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
def test_python_examples_run(cellplan, monkeypatch, tmp_path, page):
    monkeypatch.chdir(tmp_path)
    assert all(cellplan("example", name).code == 0 for name in ("my-plant", "new-shop"))
    trustme.CA().cert_pem.write_to_path("ca.crt")
    exec(compile("\n".join(blocks(page, "python")), str(page), "exec"), {})


def test_the_readmes_commands_run(cellplan, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    lines = [shlex.split(line) for block in blocks(README, "sh") for line in block.splitlines()]
    outcomes = [cellplan(*words[1:]) for words in lines if words[:1] == ["cellplan"]]
    assert {outcome.code for outcome in outcomes} == {0}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_every_limit_is_stated():
    page = (ROOT / "docs/limits.md").read_text("utf-8")
    values = [value for name, value in vars(limits).items() if name.isupper() and name != "NUMBER"]
    assert all(f"| {value:,} |" in page for value in values)


def test_the_architecture_names_files_that_exist():
    named = re.findall(r"`([\w/.]+(?:/|\.py|\.toml|\.proto))`", ARCHITECTURE.read_text("utf-8"))
    homes = ["", "client/cellplan", "services/cellplan_services"]
    within = ["", "assignment", "assignment/family", "assignment/flow", "clustering"]
    folders = [ROOT / home / folder for home in homes for folder in within]
    assert len(named) > 50
    assert [name for name in named if not any((at / name).exists() for at in folders)] == []
