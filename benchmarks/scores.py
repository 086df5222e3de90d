"""The statistics of measured over calculated, and the tables of the manual that show them."""

import re
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from pilekit.capacity.methods.records import TrackRecord

ROOT = Path(__file__).parents[1]
STATISTICS = ["Count", "Mean", "CoV", "Least", "Greatest"]


def table(header: list[str], rows: Iterable[Iterable[object]]) -> str:
    lines = (" | ".join(map(str, row)) for row in (header, ["---"] * len(header), *rows))
    return "\n".join(f"| {line} |" for line in lines)


def fill(page: Path, tables: dict[str, str]) -> None:
    """Puts each table between its marks in the page, and prints those that have no marks."""
    text = re.sub(
        r"(<!-- table (\w+) -->\n).*?(<!-- end -->)",
        lambda found: f"{found[1]}\n{tables[found[2]]}\n\n{found[3]}",
        page.read_text(encoding="utf-8"),
        flags=re.DOTALL,
    )
    page.write_text(text, encoding="utf-8")
    for name, shown in tables.items():
        if f"<!-- table {name} -->" not in text:
            print(f"{name}\n\n{shown}\n")


def statistics(tests: pd.DataFrame) -> list[object]:
    ratio = tests.measured / tests.calculated
    values = (ratio.mean(), ratio.std() / ratio.mean(), ratio.min(), ratio.max())
    return [len(ratio), *(f"{value:.2f}" for value in values)]


def under_rk(tests: pd.DataFrame) -> int:
    """How many failed below the characteristic resistance from one vertical."""
    return int((tests.measured < tests.calculated / 1.7).sum())


def record(tests: pd.DataFrame, independent: bool) -> TrackRecord:
    count, mean, cov, *_ = statistics(tests)
    return TrackRecord(count, float(mean), float(cov), under_rk(tests), independent)
