"""Reported migration against what partner countries saw of it."""

from collections.abc import Callable, Iterator

import numpy as np
from pydantic import PositiveFloat

from popaudit.demography.answer import Floats, divide
from popaudit.model.geography import REFERENCE_PARTNERS

from ..context import Context, masked
from ..evidence import Evidence, Limits, Sigmas, check, graded, limit_of
from ..mirror import mirror, seen_anywhere
from ..statistics import beyond_chance


class MirrorLimits(Limits):
    partners: tuple[str, ...] = REFERENCE_PARTNERS
    """Countries whose registers are trusted. If none is in the input, all partners are used."""
    mirror_warning: PositiveFloat = 0.75
    """Own report over the partners', for the pairs that both sides report."""
    mirror_error: PositiveFloat = 0.35
    bound_warning: PositiveFloat = 1
    """The whole reported flow, over what all partners together saw of it."""
    bound_error: PositiveFloat = 0.5
    sigmas: Sigmas = 3


def mirror_evidence(context: Context, flow: str, limits: MirrorLimits) -> Iterator[Evidence]:
    own, seen, partners = mirror(context.data, flow, limits.partners)
    moves = "departures to" if flow == "emigration" else "arrivals from"
    yield _short(
        flow,
        masked(own, context.intact(flow)),
        seen,
        (limits.mirror_warning, limits.mirror_error, limits.sigmas),
        "Mirror ratio",
        lambda row: f"{moves} {partners[row]:.0f} reference countries, which recorded",
    )
    yield _short(
        flow,
        context.count(flow),
        seen_anywhere(context.data, flow),
        (limits.bound_warning, limits.bound_error, limits.sigmas),
        "Bound",
        lambda row: f"{moves} anywhere, while the partners that report recorded",
    )


def _short(
    flow: str,
    own: Floats,
    seen: Floats,
    limits: tuple[float, float, float],
    kind: str,
    between: Callable[[int], str],
) -> Evidence:
    warning, error, sigmas = limits
    ratio, real = divide(own, seen), beyond_chance(own - seen, own + seen, sigmas)
    severity = graded(real & (ratio < error), real & (ratio < warning))
    return Evidence(
        table=flow,
        tested=~np.isnan(ratio),
        severity=severity,
        observed=ratio,
        limit=limit_of(severity, warning, error),
        unit="ratio",
        says=lambda row: (
            f"{kind} {ratio[row]:.2f} (limit {error if ratio[row] < error else warning:g}): it "
            f"reports {own[row]:,.0f} {between(row)} {seen[row]:,.0f}."
        ),
    )


class ArrivalLimits(MirrorLimits):
    mirror_warning: PositiveFloat = 0.5
    """Lower than for emigration: short stays and returning citizens are counted very unevenly."""
    mirror_error: PositiveFloat = 0.15


@check(
    id="immigration_undercount",
    code="IMM",
    title="Immigration undercount",
    level=3,
    explanation="Reported arrivals are far fewer than the departures that partner countries "
    "recorded towards this one.",
    advice="Returning citizens who never deregistered are often missed. Compare with the partners.",
    source="Mirror statistics, after Dańko and others, uncorrected for duration of stay",
    limits=ArrivalLimits,
)
def immigration_undercount(context: Context, limits: ArrivalLimits) -> Iterator[Evidence]:
    return mirror_evidence(context, "immigration", limits)
