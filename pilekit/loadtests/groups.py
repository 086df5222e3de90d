"""The verdict on the tests of one kind and purpose, on one pile type in one zone."""

from dataclasses import dataclass, field
from functools import cached_property
from statistics import fmean
from typing import Literal

import numpy as np

from pilekit.codes.correlation import Correlation, Xi
from pilekit.design.checks.utilisation import holds, utilisation_of
from pilekit.loadtests.curve import SLACK
from pilekit.loadtests.programme import Programme
from pilekit.loadtests.settings import Purpose
from pilekit.loadtests.verdict import TestResult


@dataclass(frozen=True, eq=False)
class TestGroup:
    """Forces are in kN. Proof tests show no resistance: their `rk` and `rd` are None.

    Attributes:
        untested: The verticals with no test that fail by the calibration, the weakest first.
    """

    programme: Programme = field(repr=False)
    purpose: Purpose
    tests: tuple[TestResult, ...] = field(repr=False)
    untested: tuple[str, ...] = ()

    @property
    def correlation(self) -> Correlation:
        basis: Literal["dynamic_tests", "static_tests"]
        basis = "dynamic_tests" if self.purpose == "dynamic" else "static_tests"
        return self.programme.subject.settings.correlation(basis)

    @property
    def planned(self) -> int:
        """For dynamic tests, the fewest for which the code has factors."""
        if self.purpose == "dynamic":
            return self.correlation.counts[0]
        return self.programme.proofs if self.purpose == "proof" else self.programme.pilots

    @property
    def deciding(self) -> tuple[TestResult, ...]:
        """Pilots at the plan's other depths inform the calibration, and not this verdict."""
        return tuple(test for test in self.tests if not test.other_depth)

    @cached_property
    def counted(self) -> tuple[TestResult, ...]:
        """The code counts piles, so of one post's tests only the worst counts."""
        if self.purpose == "proof":
            done = [test for test in self.tests if test.outcome in ("passed", "failed")]
        else:
            done = [test for test in self.deciding if test.counts]
        worst: dict[object, TestResult] = {}
        for each in sorted(done, key=lambda each: (each.passed, each.credited)):
            worst.setdefault((each.test.post or "").casefold() or each, each)
        kept = set(worst.values())
        return tuple(each for each in done if each in kept)

    @property
    def count(self) -> int:
        return len(self.counted)

    @property
    def resistances(self) -> tuple[float, ...]:
        return () if self.purpose == "proof" else tuple(test.credited for test in self.counted)

    @property
    def mean(self) -> float | None:
        return fmean(self.resistances) if self.resistances else None

    @property
    def least(self) -> float | None:
        return min(self.resistances, default=None)

    @property
    def xi(self) -> Xi[float]:
        return self.correlation.at(self.count)

    @property
    def rk(self) -> float | None:
        if self.mean is None or self.least is None:
            return None
        return float(self.xi.characteristic(self.mean, self.least))

    @property
    def rd(self) -> float | None:
        return None if self.rk is None else self.rk / self.programme.gamma

    @property
    def ed(self) -> float:
        return self.programme.ed

    @property
    def resists(self) -> bool:
        return self.rd is not None and bool(holds(utilisation_of(self.ed, np.array(self.rd))))

    @property
    def meets_targets(self) -> bool | None:
        """Those by xi3 and xi4; None if the design does not rest on them."""
        targets = self.programme.by_soundings
        if targets is None or self.mean is None or self.least is None:
            return None
        mean, least = (each * (1 - SLACK) - self.programme.friction for each in targets)
        return self.mean >= mean and self.least >= least

    @property
    def pending(self) -> bool:
        """A test is half done, or too few are done.

        One that was aborted or never made waits only until others make up the planned number.
        Static pilot tests may be fewer than planned: they then take the factors of their number.
        """
        counted = set(self.counted)
        others = {test.outcome for test in self.deciding if test not in counted}
        few = self.count < max(self.planned, 1)
        return "incomplete" in others or (few and (bool(others) or self.purpose != "pilot"))

    @property
    def outcome(self) -> Literal["passed", "failed", "incomplete"]:
        if any(t.outcome == "failed" and (t.is_longer or not t.other_depth) for t in self.tests):
            return "failed"
        if self.pending:
            return "incomplete"
        if self.purpose == "proof" or (self.resists and self.meets_targets is not False):
            return "incomplete" if self.untested else "passed"
        unproven = self.count < self.planned or any(t.is_bound for t in self.counted)
        return "incomplete" if unproven else "failed"

    @property
    def passed(self) -> bool:
        return self.outcome == "passed"
