"""What producers say about their own figures."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from popaudit.model.age_table import AgeTable, flag_bits
from popaudit.model.slices import SEXES

from ..context import Context
from ..evidence import Cover, Evidence, Limits, check, graded
from ..words import subject
from .tables import BALANCE, BY_AGE, SCHEDULES

Letters = Annotated[str, Field(pattern="^[a-z]*$")]

_MEANINGS = {
    "c": "confidential",
    "d": "of a different definition",
    "e": "estimated",
    "f": "a forecast",
    "i": "imputed",
    "n": "not significant",
    "p": "provisional",
    "r": "revised",
    "s": "estimated by Eurostat",
    "u": "of low reliability",
}


class FlagLimits(Limits):
    info: Letters = "ceiprs"
    """Flag letters. The break flag `b` is the discontinuity check's."""
    warning: Letters = "dfu"
    error: Letters = ""


@check(
    id="source_flags",
    code="FLG",
    title="Flagged by the producer",
    level=1,
    explanation="Passes on the producer's flags: provisional, estimated, confidential, of low "
    "reliability, a forecast, or of a different definition.",
    advice="Read the producer's notes before using these figures.",
    source="Eurostat's observation flags",
    limits=FlagLimits,
)
def source_flags(context: Context, limits: FlagLimits) -> Iterator[Evidence]:
    letters = sorted({*limits.info, *limits.warning, *limits.error})

    def of_table(name: str, table: AgeTable) -> Evidence:
        by_sex = [table.flagged(each) for each in (limits.error, limits.warning, limits.info)]

        def says(row: int) -> str:
            bits = int(table.flags[row, 0] | table.flags[row, 1] | table.flags[row, 2])
            found = [_MEANINGS.get(each, f"'{each}'") for each in letters if bits & flag_bits(each)]
            return f"{subject(name)}: flagged as {' and '.join(found)}."

        doubted = by_sex[0] | by_sex[1]
        return Evidence(
            table=name,
            tested=table.any_figure,
            severity=graded(*(flagged.any(axis=1) for flagged in by_sex)),
            says=says,
            covers=[Cover(name, sex, where=doubted[:, i]) for i, sex in enumerate(SEXES)],
        )

    return (of_table(*named) for named in context.tables((*BY_AGE, *BALANCE, *SCHEDULES)))
