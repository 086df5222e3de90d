"""A kind of post is a pile type at one height. Each kind is designed by itself."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pilekit.arrays import FloatArray, IntArray
from pilekit.design.limit_states import cases_on
from pilekit.errors import InputError, suggestion
from pilekit.loads.case import LoadCase
from pilekit.notices import Notice
from pilekit.piles.pile import Pile
from pilekit.site.layout import Layout
from pilekit.text import Text

STEPS = 10  # in a metre of height
_MUCH_TALLER = 1.0  # m


@dataclass(frozen=True, eq=False)
class PostKind:
    """`pile` has this height as its `free_length`, and `cases` are the loads at this height.

    Attributes:
        type: The pile type as it was given, to whose `free_length` the given loads belong.
    """

    type: Pile
    pile: Pile
    cases: tuple[LoadCase, ...]


def rounded_up(heights: FloatArray) -> FloatArray:
    """To the next 0.1 m. Half a millimetre is only the rounding of a file."""
    return np.ceil(heights * STEPS - 0.005) / STEPS + 0.0


def at_height(pile: Pile, cases: Sequence[LoadCase], height: float | None) -> PostKind:
    """A post that stands higher than its type gains moment; a lower one is spared none."""
    own = cases_on(pile, cases)
    if height is None:
        return PostKind(pile, pile, own)
    if (rise := round(height - (pile.free_length or 0.0), 6)) > 0:
        own = tuple(replace(replace(x, height=rise).at_ground(), height=x.height) for x in own)
    elif rise < 0 and pile.head == "free":
        own = tuple(_lowered(case, pile.free_length or 0.0, -rise) for case in own)
    return PostKind(pile, replace(pile, free_length=height), own)


def _lowered(case: LoadCase, usual: float, drop: float) -> LoadCase:
    """A moment at the head that opposes the shear is relieved less on a lower post."""

    def bending(shear: float, moment: float, opposed: bool) -> tuple[float, bool]:
        shear, moment = abs(shear), abs(moment)
        if opposed:
            return moment + shear * drop, True
        if shear * usual > 2 * moment:  # the head bears more than the foot
            return max(moment, shear * drop - moment), True
        return moment, False

    strong, opposed = bending(case.shear, case.moment, case.opposed)
    weak, opposed_weak = bending(case.shear_weak, case.moment_weak, case.opposed_weak)
    return replace(
        case, moment=strong, opposed=opposed, moment_weak=weak, opposed_weak=opposed_weak
    )


def post_kinds(
    layout: Layout, piles: Sequence[Pile], cases: Sequence[LoadCase]
) -> tuple[list[PostKind], IntArray]:
    """The kinds, type by type from the lowest, and the kind of each post."""
    types = _types(layout, piles)
    if layout.reveal is None:
        return [at_height(pile, cases, None) for pile in piles], types
    kinds, numbers = list[PostKind](), np.empty_like(types)
    for number, pile in enumerate(piles):
        own = types == number
        heights, which = np.unique(rounded_up(layout.reveal[own]), return_inverse=True)
        numbers[own] = len(kinds) + which
        if pile.free_length is None and heights.size:
            pile = replace(pile, free_length=float(layout.reveal[own].min()))
        kinds += [at_height(pile, cases, height) for height in heights.tolist() or [None]]
    return kinds, numbers


def kind_warnings(piles: Sequence[Pile], kinds: Sequence[PostKind]) -> Iterator[Notice]:
    tallest = {kind.type.name: kind for kind in kinds}
    for pile in piles:
        usual, top = tallest[pile.name].type.free_length, tallest[pile.name].pile.free_length
        if usual is None or top is None:
            continue
        if pile.free_length is None:
            text = Text(
                "{pile}: the height of the structural model is not given, so the loads are taken "
                "to belong to its lowest post, {height:.2f} m high. ¶ Give free_length.",
                pile=pile.name,
                height=usual,
            )
            yield Notice("free-length-assumed", text)
        if top > usual + _MUCH_TALLER + 1e-6:
            text = Text(
                "{pile}: posts stand up to {top:.1f} m high, and the loads belong to "
                "{usual:.2f} m. Their moment is raised, but the wind is stronger up there and the "
                "structure softer. Check those heights, and have the loads confirmed.",
                pile=pile.name,
                top=top,
                usual=usual,
            )
            yield Notice("posts-much-taller", text)


def _types(layout: Layout, piles: Sequence[Pile]) -> IntArray:
    """The pile type of each post. Letter case does not count, unless it parts two types."""
    names = [pile.name for pile in piles]
    if not names or len(set(names)) < len(names):
        cause = "Two piles have the same name." if names else "There is no pile."
        raise InputError("piles-invalid", cause, "Give each pile type once, with its own name.")
    if layout.types is None:
        if len(piles) > 1:
            cause = f"The layout gives no type, and there are {len(piles)} pile types."
            remedy = f"Add a column 'type' that holds one of: {', '.join(names)}."
            raise InputError("post-type-missing", cause, remedy, layout.source)
        return np.zeros(len(layout), dtype=np.intp)
    numbers = {}
    for written in dict.fromkeys(layout.types):
        alike = [name for name in names if name.casefold() == str(written).casefold()]
        if written not in names and len(alike) != 1:
            post = layout.names[layout.types == written][0]
            cause = f"The type '{written}' is not the name of any pile."
            remedy = suggestion(str(written), names)
            raise InputError("post-type-unknown", cause, remedy, layout.source, f"post {post}")
        numbers[written] = names.index(written if written in names else alike[0])
    return np.fromiter(map(numbers.__getitem__, layout.types), np.intp, len(layout))
