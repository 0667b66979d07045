"""Net migration, reported and residual, as the quantities that Parr's measures share."""

from dataclasses import dataclass

import numpy as np

from popaudit import demography as dm
from popaudit.demography.answer import Bools, Floats
from popaudit.demography.life_tables import per_thousand
from popaudit.model.inputs import births, migration
from popaudit.model.inputs.stocks import reference_population
from popaudit.model.quantity import Input, Quantity, derived, pooled, premise
from popaudit.model.slices import NET_FEMALE_MIGRATION, Slice, migration_profile

from .classical import fertility, life_tables
from .indicator import PARR, PER_THOUSAND, PERSONS, Basis, Family


@dataclass(frozen=True)
class NetMigration:
    """The quantities of one basis."""

    total: Quantity[Floats]
    by_age: Quantity[Floats]
    stationary: Quantity[dm.Stationary]
    profiles: tuple[Input[Bools], ...]
    """For F, M and T: the premise that the age profile still means something when it is scaled."""
    mothers: tuple[Input[Bools], ...]
    """The premise that migration adds women of childbearing age, where a check tests it."""


def _basis(
    name: Basis, total: Quantity[Floats], by_age: Quantity[Floats], *mothers: Input[Bools]
) -> NetMigration:
    terms = derived(dm.stationary_population, by_age, fertility, life_tables, births.female_share)
    profiles = tuple(
        premise(
            f"a stable age profile of {name} net {who}migration",
            Slice(migration_profile(name, sex)),
        )
        for sex, who in enumerate(("female ", "male ", ""))
    )
    return NetMigration(total, by_age, terms, profiles, mothers)


immigration, emigration = pooled(migration.immigration), pooled(migration.emigration)
total_immigration = pooled(migration.total_immigration)
total_emigration = pooled(migration.total_emigration)

FLOWS: dict[Basis, NetMigration] = {
    "reported": _basis(
        "reported",
        derived(np.subtract, total_immigration, total_emigration),
        derived(np.subtract, immigration, emigration),
        pooled(premise("net migration that adds mothers", Slice(NET_FEMALE_MIGRATION))),
    ),
    "residual": _basis(
        "residual", pooled(migration.total_residual), pooled(migration.residual_by_age)
    ),
}
parr = Family(PARR, FLOWS)

INDICATORS = (
    parr.indicator(
        "net_migration",
        "Net migration (M)",
        PERSONS,
        "immigration - emigration; as a residual, population change - births + deaths",
        lambda m: m.total,
    ),
    parr.indicator(
        "net_migration_rate",
        "Rate of net migration",
        PER_THOUSAND,
        "1,000 M / POP",
        lambda m: derived(per_thousand, m.total, reference_population),
        ("net_migration", "reference_population"),
    ),
)
