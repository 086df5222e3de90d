"""The options of the commands that read reactions."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import wraps
from pathlib import Path
from typing import Any, TypeVar, get_args

import click

from pilekit.cli.common import Command, pairs
from pilekit.loads.reactions import Sign, VerticalAxis
from pilekit.loads.rules import LoadRules
from pilekit.readers.reactions.read import ReactionFile

Rules = TypeVar("Rules", bound=LoadRules)
_READING = ("reaction_units", "reaction_columns", "reaction_sheet", "vertical", "sign")
_EXAMPLES = {"units": "force=kN,moment=kNm", "columns": "support=Pile,case=Comb,fz=Rv"}
_RULES = ("uls", "sls", "seismic", "uls_a2", "strong_direction", "level")


@dataclass(frozen=True)
class ReactionOptions:
    """The options that were given, by the names of the fields that they set."""

    reading: dict[str, Any]
    selection: dict[str, Any]

    def file(self, file: Path | ReactionFile) -> ReactionFile:
        """A path, or a project's file, with the options that were given put over its own."""
        entry = file if isinstance(file, ReactionFile) else ReactionFile(str(file))
        level = None if "level" in self.selection else entry.level
        return replace(entry, level=level, **self.reading)

    def over(self, rules: Rules) -> Rules:
        """The rules, with the options that were given put over them."""
        return replace(rules, **self.selection)


def reaction_options(short_names: bool = False) -> Callable[[Command], Command]:
    """Add the options, and pass them to the command as `reaction_options`.

    Args:
        short_names: Also accept --units, --columns and --sheet, where no sounding needs them.
    """

    def reading(name: str, metavar: str, help: str) -> Callable[[Command], Command]:
        flags = [f"--{name}"] * short_names + [f"--reaction-{name}"]
        return click.option(*flags, f"reaction_{name}", metavar=metavar, help=help)

    def patterns(flag: str, what: str) -> Callable[[Command], Command]:
        usual = " ".join(getattr(LoadRules(), flag.replace("-", "_"))) or "none"
        help = f"Names of the {what} cases; may be repeated [default: {usual}]."
        return click.option(f"--{flag}", multiple=True, metavar="PATTERN", help=help)

    options = (
        patterns("uls", "ultimate"),
        patterns("sls", "service"),
        patterns("seismic", "seismic"),
        patterns("uls-a2", "set A2"),
        click.option(
            "--strong-direction",
            type=click.Choice(["x", "y", "z"], case_sensitive=False),
            help="The shear that bends the strong axis [default: that with the larger moment].",
        ),
        click.option("--level", metavar="LENGTH", help="Height of the supports above the ground."),
        click.option(
            "--vertical",
            type=click.Choice(get_args(VerticalAxis), case_sensitive=False),
            help="The model's axis that points up [default: its program's].",
        ),
        click.option(
            "--sign",
            type=click.Choice(get_args(Sign), case_sensitive=False),
            help="What the model's forces act on [default: its program's].",
        ),
        reading("units", "TEXT", "Units of the reactions, like force=kN,moment=kNm."),
        reading("columns", "TEXT", "Their headings, like support=Pile,case=Comb,fz=Rv."),
        reading("sheet", "NAME", "Their sheet in a workbook."),
    )

    def decorate(command: Command) -> Command:
        @wraps(command)
        def run(**rest: Any) -> None:
            given = {k.removeprefix("reaction_"): v for k in _READING if (v := rest.pop(k))}
            for key, example in _EXAMPLES.items():
                if key in given:
                    given[key] = pairs(given[key], f"--reaction-{key}", example)
            selection = {key: value for key in _RULES if (value := rest.pop(key))}
            command(reaction_options=ReactionOptions(given, selection), **rest)

        decorated: Command = run
        for option in reversed(options):
            decorated = option(decorated)
        return decorated

    return decorate
