"""The height at which loads are given, and the signs that it is wrong."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from pilekit.inputs import stated
from pilekit.loads.case import LoadCase
from pilekit.loads.reactions import Reactions
from pilekit.loads.rules import LoadRules
from pilekit.notices import Notice
from pilekit.text import Text, abridged

_NOTICEABLE = 0.02  # of the largest moment


def level_of(model: Reactions, rules: LoadRules) -> float:
    return rules.level if model.level is None else model.level


def typed_at_level(
    typed: list[LoadCase], models: Sequence[Reactions], rules: LoadRules
) -> list[LoadCase]:
    """A level that no model takes is that of the typed cases with no height of their own."""
    if not stated(rules.level) or any(model.level is None for model in models):
        return typed
    return [case if stated(case.height) else replace(case, height=rules.level) for case in typed]


def level_warnings(model: Reactions, rules: LoadRules, used: Collection[str]) -> Iterator[Notice]:
    level = level_of(model, rules)
    if not level:
        return
    rows = [(row.case, row.forces) for row in model.loaded if row.case in used]
    # Each moment, with what its shear adds to it on the way to the ground.
    moves = [(case, f.moment_y, f.shear_x * level) for case, f in rows]
    moves += [(case, f.moment_x, -f.shear_y * level) for case, f in rows]
    # A table of magnitudes loses even where the sum outgrows the moment and changes its sign.
    columns = zip(*((f.shear_x, f.shear_y, f.moment_x, f.moment_y) for _, f in rows), strict=True)
    unsigned = level > 0 and not any(min(column) < 0 < max(column) for column in columns)
    least = _NOTICEABLE * max((abs(moment + gain) for _, moment, gain in moves), default=0.0)
    lowered = [
        case
        for case, moment, gain in moves
        if abs(moment) + unsigned * abs(gain) - abs(moment + gain) > least
    ]
    if lowered:
        yield _reduced(model.source, lowered)


def height_warnings(typed: Sequence[LoadCase], rules: LoadRules) -> Iterator[Notice]:
    pushed = [case for case in typed if case.shear or case.shear_weak]
    for case in pushed:
        yield from case.unusual(case.name)
    if names := [case.name for case in pushed if _signs_ignored(case)]:
        text = Text(
            "In these typed cases a shear and its moment differ in sign, and are taken in the same "
            "sense: {names}. ¶ If the moment does grow up the post, set opposed or opposed_weak.",
            names=abridged(names),
        )
        yield Notice("signs-ignored", text)
    if lowered := [case.name for case in pushed if (case.height or 0) < 0]:
        yield _reduced(Text("Typed cases"), lowered)
    if rules.level and (names := [case.name for case in pushed if case.height is None]):
        text = Text(
            "The level of {level:.2f} m is that of the file. These typed cases are taken at "
            "ground level: {names}. ¶ Give each its height.",
            level=rules.level,
            names=abridged(names),
        )
        yield Notice("height-missing", text)


def _signs_ignored(case: LoadCase) -> bool:
    strong = case.shear * case.moment < 0 and not case.opposed
    return strong or (case.shear_weak * case.moment_weak < 0 and not case.opposed_weak)


def _reduced(source: str | Text, cases: Sequence[str]) -> Notice:
    text = Text(
        "{source}: moving the loads to ground level takes the shear times the height off the "
        "moment in: {names}. That is unsafe if the level has the wrong sign, or if the table "
        "holds magnitudes with no signs.",
        source=source,
        names=abridged(dict.fromkeys(cases)),
    )
    return Notice("level-reduces-moment", text)
