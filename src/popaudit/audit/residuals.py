"""What births, deaths and reported flows leave unexplained."""

from typing import NamedTuple

from popaudit.demography.ages import ages_reached
from popaudit.demography.answer import Floats, divide
from popaudit.model.inputs import migration
from popaudit.model.inputs.accounts import accounts, residual_of
from popaudit.model.quantity import Data, Reading, remembered


class Balance(NamedTuple):
    """The year's balance in persons, by row."""

    population: Floats
    net_migration: Floats
    adjustment: Floats

    @property
    def per_thousand(self) -> Floats:
        return 1000 * divide(self.adjustment, self.population)


@remembered
def balance(data: Data) -> Reading[Balance]:
    terms = accounts(data)
    residual = residual_of(terms)
    arrivals, departures = migration.total_immigration(data), migration.total_emigration(data)
    net = arrivals.value - departures.value
    opening, closing = terms.stocks.value
    return Reading(
        Balance((opening + closing) / 2, net, residual.value - net),
        residual.available & arrivals.available & departures.available,
        [*residual.reads, *arrivals.reads, *departures.reads],
    )


@remembered
def adjustment_by_cohort(data: Data) -> Floats:
    """By sex and age reached: residual less reported net migration. NaN without flows by age."""
    net = migration.immigration(data).value - migration.emigration(data).value
    return migration.cohort_residuals(data).value - ages_reached(net)
