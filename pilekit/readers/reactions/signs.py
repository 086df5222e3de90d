"""The signs that a plain table counts tension as positive, which would hide its uplift."""

import re
from collections.abc import Iterator, Mapping, Sequence

from pilekit.errors import FileError
from pilekit.readers.tables.numbers import is_number
from pilekit.readers.tables.table import DataTable

_TENSION = r"(?:trazione|tension|tensile|uplift|sfilamento|traction|zug)\b"
_LINK = r"[ :=(]+(?:(?:in|di|a|se|if|for|per|is|è|means|indica\w*) )*"
_CONVENTION = re.compile(
    "(?i)"
    + "|".join(
        rf"\b{word}{_LINK}{sign}|{sign}{_LINK}{word}"
        for word, sign in (
            (_TENSION, r"(?:positiv\w*|\+(?!\s*\w*\d)|> ?0)"),
            (r"compr\w*", r"(?:negativ\w*|< ?0)"),
        )
    )
)
_HEADING = re.compile(rf"(?i)\b{_TENSION}(?! *(?:neg|-|< ?0))|\bcompr\w* *(?:neg|-|< ?0)")


def refuse_tension_positive(table: DataTable, columns: Mapping[str, Sequence[int]]) -> None:
    for text in _signs(table, columns):
        raise FileError(
            "reaction-tension-positive",
            f"'{text}' may count tension as positive, and pilekit counts compression so.",
            "Change its signs and its heading; or, if compression is positive in it, confirm "
            "the column with --reaction-columns axial=...",
            table.file,
            table.place(None, columns["axial"][0]),
        )


def _signs(table: DataTable, columns: Mapping[str, Sequence[int]]) -> Iterator[str]:
    """The heading, a title or a note that says so, or a word beside a load with no sign."""
    axial = columns["axial"][0]
    if _HEADING.search(table.headings[axial].text):
        yield table.headings[axial].text
    loads = table.texts(axial)
    notes = (
        table.sheet.line(n) for n, x in zip(table.indices, loads, strict=True) if not is_number(x)
    )
    yield from filter(_CONVENTION.search, (*table.titles, *notes))
    read = {column for each in columns.values() for column in each}
    for column in set(range(len(table.headings))) - read:
        for word, load in zip(table.texts(column), loads, strict=True):
            if re.fullmatch(_TENSION, word, re.IGNORECASE) and re.match(r"\+?[0.,]*[1-9]", load):
                yield word
