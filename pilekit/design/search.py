"""The search for the shortest embedment, and the design of one pile type."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from pilekit.arrays import FloatArray
from pilekit.design.checks.check import Screen
from pilekit.design.checks.utilisation import holds
from pilekit.design.limit_states import (
    as_loads,
    cases_on,
    height_warnings,
    limit_state_loads,
    standing,
)
from pilekit.design.result import PileDesign
from pilekit.design.settings import Settings
from pilekit.design.study import screens, shortfall, study
from pilekit.design.verify import verify
from pilekit.errors import InputError
from pilekit.ground.profile import Profile, goes_deeper
from pilekit.ground.repeats import distinct_verticals
from pilekit.inputs import of_kind
from pilekit.loads.case import LoadCase
from pilekit.loads.selection import Loads
from pilekit.notices import distinct
from pilekit.piles.pile import Pile

_BLOCK = 100  # embedments tried at once: most piles are found in the first block


def design_pile(
    pile: Pile,
    profiles: Iterable[Profile],
    loads: Iterable[LoadCase] | Loads,
    settings: Settings | None = None,
) -> PileDesign:
    """Verify a pile at its embedment or, if it has none, at the shortest one that holds.

    Each profile counts as one vertical. A pile that cannot be made to hold is a result with
    `passed` false, not an error.
    """
    pile = of_kind(pile, Pile, "pile", 'Pass one pile, such as Pile("post", "HEA160").')
    settings = of_kind(settings or Settings(), Settings, "settings")
    verticals, repeats = distinct_verticals(profiles)
    loads = as_loads(loads)
    pile, cases = standing(pile, loads), cases_on(pile, loads.cases)
    embedment = pile.embedment or shortest_embedment(pile, verticals, cases, settings)
    design = verify(pile, verticals, cases, settings, embedment)
    warnings = distinct(repeats, loads.warnings, height_warnings(pile, loads), design.warnings)
    return replace(design, searched=pile.embedment is None, loads=loads, warnings=warnings)


def search_grid(profiles: Sequence[Profile], settings: Settings) -> FloatArray:
    """The embedments to try: each must leave a vertical that goes deeper."""
    search, deepest = settings.search, max(profiles, key=lambda profile: profile.depth)
    grid = np.round(np.arange(search.shortest, search.longest + 1e-6, search.step), 6)
    if not deepest.goes_deeper(grid[0]):
        raise InputError(
            "ground-too-shallow",
            f"The deepest vertical, {deepest.name}, ends at {deepest.depth:g} m, and the search "
            f"starts at {grid[0]:g} m.",
            "Investigate deeper, or lower shortest under [search].",
        )
    return grid[goes_deeper(deepest.depth, grid)]


def shortest_embedment(
    pile: Pile, profiles: Sequence[Profile], cases: Sequence[LoadCase], settings: Settings
) -> float:
    """The shortest embedment that holds or, if none does, the one that comes nearest.

    Resistance can fall with depth, so the grid is walked, never bisected.
    """
    grid, loads = search_grid(profiles, settings), limit_state_loads(pile, cases, settings)
    open_checks = screens(pile, cases, settings).values()
    shortfalls = []
    for start in range(0, len(grid), _BLOCK):
        block = study(pile, profiles, loads, settings, grid[start : start + _BLOCK])
        length = first_screened(block.embedment[block.passes()], profiles, open_checks)
        if length is not None:
            return length
        shortfalls.append(shortfall(block.utilisations.values()))
    return float(grid[np.concatenate(shortfalls).argmin()])


def first_screened(
    lengths: FloatArray, profiles: Sequence[Profile], open_checks: Iterable[Screen]
) -> float | None:
    """The first of the lengths at which each of the checks holds in every vertical."""
    checks = list(open_checks)
    failed: tuple[Screen, Profile] | None = None  # it is likely to fail again
    for length in lengths.tolist():
        if failed and not holds(failed[0]([failed[1]], length))[0]:
            continue
        for screen in checks:
            if not holds(used := screen(profiles, length)).all():
                failed = screen, profiles[int(used.argmax())]
                break
        else:
            return float(length)
    return None
