"""Measured and calculated lateral resistance and deflection of the piles in public load tests.

The Shenton Park tubes stand in dry sand of 16.4 kN/m3, on a trace that rises from zero at the
surface. The other sites have no trace: each is given the even sand, of 19 kN/m3, that reproduces
the coefficient printed for its pile, and a flexible pile takes that of its site and yields as S355.
"""

from collections.abc import Iterator
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from benchmarks.scores import STATISTICS, record, statistics, table, under_rk
from pilekit.capacity.methods import LATERAL
from pilekit.capacity.methods.records import TrackRecord
from pilekit.codes.factors import Factors
from pilekit.design.curves import resistances
from pilekit.design.settings import Methods, Settings
from pilekit.ground.interpret import Interpretation, interpret
from pilekit.ground.profile import Profile
from pilekit.ground.sounding import Sounding
from pilekit.piles.pile import Pile
from pilekit.piles.section import Section
from pilekit.response.beam import Beam, beam_model, solve
from pilekit.response.families import CURVES
from pilekit.response.springs import Springs

FITTED = ("wang", "cpt")  # Wang's coefficient was fitted to these tests, and limits the cpt springs
TOPS = (0.0, 0.3)  # m of ground ignored
DEFLECTIONS = (5, 10, 25)  # mm
_SHENTON_WEIGHT, _ASSUMED_WEIGHT = 16.4, 19.0  # kN/m3
_STEEL = 210e6  # kPa
_SPACING = 0.02  # m
_HEADINGS = {
    "top": "`ignore_top` [m]",
    "method": "Method",
    "piles": "Piles",
    "millimetres": "At [mm]",
}


def _read(folder: Path, name: str) -> pd.DataFrame:
    return pd.read_csv(folder / "corpus" / "load_tests" / f"{name}.csv")


def _sand(depth: np.ndarray, qc: np.ndarray, weight: float) -> Profile:
    return interpret(Sounding("site", depth, qc), Interpretation(unit_weight=weight, soil="sand"))


@cache
def _measured_ground(folder: Path, names: str) -> Profile:
    """The mean of some traces, each straight between its points and from zero at the surface."""
    traces = _read(folder, "cpt_traces").set_index("cpt")
    own = [traces.loc[name] for name in names.split("+")]
    depth = np.arange(_SPACING, min(each.depth_m.max() for each in own), _SPACING)
    qc = [np.interp(depth, [0, *each.depth_m], [0, *each.qc_MPa]) for each in own]
    return _sand(depth, 1000 * np.mean(qc, axis=0), _SHENTON_WEIGHT)


@cache
def _smooth_ground() -> Profile:
    """Shenton Park from its relative density of 0.64, by the authors' own correlation."""
    depth = np.arange(_SPACING, 4, _SPACING)
    qc = 22 * np.sqrt(_SHENTON_WEIGHT * depth * 100) * np.exp(0.64 / 0.4)
    return _sand(depth, qc, _SHENTON_WEIGHT)


def _even_ground(qc: float) -> Profile:
    depth = np.arange(0.1, 20, 0.1)
    return _sand(depth, np.full(len(depth), qc), _ASSUMED_WEIGHT)


def _calculated(test, ground: Profile, method: str, top: float = 0.0, rigid: bool = True) -> float:
    section = Section("tube", diameter=test.D_m, thickness=test.t_m)
    pile = Pile("test", section, yield_moment=1e6 if rigid else None)
    settings = Settings(
        ignore_top=top, methods=Methods(lateral=method), factors=Factors(gamma_m0=1)
    )
    return resistances(pile, [ground], test.L_m, height=test.e_m, settings=settings).lateral[0, 0]


def _load_at(curve: pd.DataFrame, deflection: float) -> float:
    """NaN outside the measured points."""
    return np.interp(1000 * deflection, curve.y_ground_mm, curve.H_kN, np.nan, np.nan)


def _with_curves(folder: Path, smooth: bool) -> Iterator[tuple]:
    curves = _read(folder, "lateral_sand_curves")
    for test in _read(folder, "lateral_sand_tests").itertuples():
        ground = _smooth_ground() if smooth else _measured_ground(folder, test.cpt)
        yield test, ground, curves[curves.id == test.id]


@cache
def lateral_tests(folder: Path, smooth: bool = False) -> pd.DataFrame:
    """A row for each test with a cone trace, method and depth of ground ignored."""
    return pd.DataFrame(
        {
            "test": test.id,
            "method": method,
            "top": top,
            "measured": test.Hu_kN,
            "at_tenth": _load_at(curve, test.D_m / 10),
            "calculated": _calculated(test, ground, method, top),
        }
        for test, ground, curve in _with_curves(folder, smooth)
        for method, top in product(LATERAL, TOPS)
    )


@cache
def other_sites(folder: Path) -> pd.DataFrame:
    """The tests with no trace, in the even sand that gives the coefficient C printed for each."""
    tests = _read(folder, "lateral_in_sand")
    rows, by_source = [], {}
    for test in tests[~tests.id.isin(_read(folder, "lateral_sand_tests").id)].itertuples():
        if rigid := not np.isnan(test.C):
            # The load is in proportion to C and to qc^0.7.
            at_10_mpa = _calculated(test, _even_ground(1e4), "wang") * test.C / 0.3
            by_source[test.source] = _even_ground(1e4 * (test.Hu_kN / at_10_mpa) ** (1 / 0.7))
        rows += [
            {
                "test": test.id,
                "piles": "rigid" if rigid else "flexible",
                "method": method,
                "measured": test.Hu_kN,
                "calculated": _calculated(test, by_source[test.source], method, rigid=rigid),
            }
            for method in LATERAL
        ]
    return pd.DataFrame(rows)


def _load_for(model, height: float, deflection: float) -> float:
    """The load that moves the pile so far at ground level, or else that at which it fails."""

    def excess(load: float) -> float:
        return np.nan_to_num(solve(model, load, load * height).ground[0], nan=1.0) - deflection

    return brentq(excess, 0.01, 1000, rtol=1e-4)


def spring_tests(folder: Path, smooth: bool = False) -> pd.DataFrame:
    """A row for each curve, choice of springs, top ignored and deflection that the test passed."""
    rows = []
    for (test, ground, curve), name, top in product(_with_curves(folder, smooth), CURVES, TOPS):
        inertia = np.pi / 64 * (test.D_m**4 - (test.D_m - 2 * test.t_m) ** 4)
        beam = Beam(_STEEL * inertia, test.D_m, test.L_m, no_springs_above=top)
        model = beam_model(beam, ground, Springs(curves=name))
        rows += [
            {
                "test": test.id,
                "method": name,
                "top": top,
                "millimetres": millimetres,
                "measured": measured,
                "calculated": _load_for(model, test.e_m, millimetres / 1000),
            }
            for millimetres in DEFLECTIONS
            if not np.isnan(measured := _load_at(curve, millimetres / 1000))
        ]
    return pd.DataFrame(rows)


def _rigid_piles(folder: Path) -> pd.DataFrame:
    return pd.concat(
        [lateral_tests(folder).query("top == 0"), other_sites(folder).query("piles == 'rigid'")]
    )


def records(folder: Path) -> dict[str, TrackRecord]:
    """What `pilekit.capacity.methods.records.LATERAL` must hold."""
    groups = _rigid_piles(folder).groupby("method", sort=False)
    return {method: record(own, independent=method not in FITTED) for method, own in groups}


def _scores(tests: pd.DataFrame, *by: str, ultimate: bool = True) -> str:
    shown = tests.assign(method=[f"`{x}`" + " \\*" * (x in FITTED) for x in tests.method])
    rows = (
        [
            *keys,
            *statistics(own),
            int((own.measured < own.calculated).sum()),
            *[under_rk(own)] * ultimate,
        ]
        for keys, own in shown.groupby(list(by))
    )
    return table([*map(_HEADINGS.get, by), *STATISTICS, "Under 1", *["Under Rk"] * ultimate], rows)


def tables(folder: Path) -> dict[str, str]:
    tests, springs = lateral_tests(folder), spring_tests(folder)
    smooth = [
        lateral_tests(folder, smooth=True),
        spring_tests(folder, smooth=True).query("millimetres == 10"),
    ]
    return {
        "record": _scores(_rigid_piles(folder), "method"),
        "asymptote": _scores(tests, "top", "method"),
        "tenth": _scores(tests.assign(measured=tests.at_tenth).dropna(), "top", "method"),
        "others": _scores(other_sites(folder), "piles", "method"),
        "springs": _scores(springs.query("millimetres == 10"), "top", "method", ultimate=False),
        "all_springs": _scores(springs, "top", "method", "millimetres", ultimate=False),
        "smooth": "\n\n".join(
            _scores(each.query("top == 0"), "method", ultimate=False) for each in smooth
        ),
    }
