"""The test targets, with their working."""

from collections.abc import Iterator, Sequence

from pilekit.design.result import PileDesign
from pilekit.design.targets import Target, Targets
from pilekit.document import Block, Column, Paragraph, Table
from pilekit.loadtests.programme import programme_of, subject_of
from pilekit.loadtests.settings import FieldTests
from pilekit.text import Formula, Plural, Text
from pilekit.writers.names import AXES, TESTS, design_name

_FORCES = [
    Column(Text("Mean [{force_unit}]"), "force#"),
    Column(Text("Each [{force_unit}]"), "force#"),
    Column(Text("Mean [{other_unit}]"), "other#"),
    Column(Text("Each [{other_unit}]"), "other#"),
    Column(Text("Height [m]"), ".2f"),
]


def _forces(target: Target) -> list[object]:
    return [*(target.mean, target.least) * 2, target.height]


def targets_table(designs: Sequence[PileDesign], rules: FieldTests) -> Table:
    """As the plan and the sheets have them."""
    rows = [
        [design_name(design), TESTS[target.kind], *programme.needed() * 2, programme.height]
        for design in designs
        for target in design.targets.given
        for programme in [programme_of(subject_of(design), target.kind, rules)]
    ]
    caption = Text("Test targets: what the mean of the tests, and each test, must reach")
    return Table(caption, [Column(Text("Pile")), Column(Text("Test")), *_FORCES], rows)


def target_blocks(targets: Targets) -> list[Block]:
    if not targets.given:
        return [Paragraph(Text("No case loads this pile, so it has no test target."))]
    table, first = targets.correlation, targets.given[0]
    verticals = Plural("{count} vertical", "{count} verticals", count=targets.count)
    tests = Plural("{count} load test", "{count} load tests", count=targets.count)
    basis = Text(
        "With n = {basis}, ξ~{i}~ = {mean:.2f} and ξ~{j}~ = {least:.2f} ({clause}). The "
        "mean of the tests must reach E~d~ γ~R~ ξ~{i}~, and each test E~d~ γ~R~ ξ~{j}~.",
        i=table.numbers[0],
        j=table.numbers[1],
        clause=table.clause,
        basis=verticals if targets.basis == "soundings" else tests,
        mean=first.xi_mean,
        least=first.xi_least,
    )
    columns = [
        Column(Text("Test")),
        Column(Formula("E~d~ [{force_unit}]"), "force#"),
        Column(Formula("γ~R~"), ".2f"),
        *_FORCES,
    ]
    rows = [[TESTS[each.kind], each.ed, each.gamma, *_forces(each)] for each in targets.given]
    rows += [
        [
            Text("{test}, rounded up", test=TESTS[each.kind]),
            None,
            None,
            *(each.rounded(each.mean), each.rounded(each.least)) * 2,
            each.height,
        ]
        for each in targets.given
        if each.round_to
    ]
    caption = Text("Test targets ({clause})", clause=targets.clause)
    blocks: list[Block] = [Paragraph(basis), Table(caption, columns, rows)]
    blocks += [
        Paragraph(
            Text(
                "{test}: the targets include {friction:force}, the greatest calculated resistance "
                "of ground that resists during a test, but will settle, heave or liquefy.",
                test=TESTS[each.kind],
                friction=each.friction,
            )
        )
        for each in targets.given
        if each.friction
    ]
    return [*blocks, *(_lateral(targets.lateral) if targets.lateral else ())]


def _lateral(target: Target) -> Iterator[Block]:
    if target.height is None:
        yield Paragraph(
            Text(
                "The lateral force must act as high as the design load does: its moment over its "
                "shear. Lower down, the same force proves less."
            )
        )
    if target.axis and target.rig_ratio and target.ground_ratio:
        yield Paragraph(
            Text(
                "The lateral test bends the {axis}, with the force {height:.2f} m above ground. A "
                "rig that pulls at {rig:.2f} m uses the pile as fully with {ratio:.3f} times the "
                "force: mean {mean:force}, each {least:force}. The customary V + M/L at ground "
                "level would give a mean of {customary:force}.",
                axis=AXES[target.axis],
                height=target.height,
                rig=target.rig_height,
                ratio=target.rig_ratio,
                mean=target.mean * target.rig_ratio,
                least=target.least * target.rig_ratio,
                customary=target.mean * target.ground_ratio,
            )
        )
