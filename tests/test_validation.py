"""The page on validation, and the methods' records, state what their script finds."""

import re
from pathlib import Path

import pytest

from benchmarks import measured_lateral, measured_piles, validation
from benchmarks.printed_figures import PUBLISHED
from pilekit.capacity.methods import records

DOCS = Path(__file__).parents[1] / "docs"
STALE = "run: python -m benchmarks.validation"


def stale(tables):
    text = (DOCS / "validation.md").read_text(encoding="utf-8")
    shown = [name for name in tables if f"<!-- table {name} -->" in text]
    assert shown
    return [name for name in shown if tables[name] not in text]


def test_the_printed_figures_are_current():
    assert stale({"printed": validation.printed_table()}) == [], STALE


def test_the_peers_are_current(shared):
    assert stale({"peers": validation.peer_table(shared)}) == [], STALE


def test_the_axial_tests_are_current(shared):
    tests = measured_piles.axial_tests(shared)
    assert stale(validation.axial_tables(tests)) == [], STALE
    assert validation.axial_records(tests) == records.AXIAL, STALE


def test_the_lateral_tests_are_current(shared):
    assert stale(measured_lateral.tables(shared)) == [], STALE
    assert measured_lateral.records(shared) == records.LATERAL, STALE


@pytest.mark.parametrize("path", sorted(PUBLISHED.glob("*.toml")), ids=lambda path: path.stem)
def test_each_published_job_runs_as_its_first_line_says(run, path):
    command = re.search(r"`pilekit (\w+)`", path.read_text("utf-8"))[1]
    assert run(command, path).exit_code == (path.stem == "conselice")
