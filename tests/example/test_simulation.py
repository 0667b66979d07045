import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from popaudit import demography as d
from popaudit.errors import SettingsError
from popaudit.example import Population, simulate
from popaudit.example.history import scale_counts
from popaudit.sources.reading import read_inputs

POPULATIONS = [
    Population("XS", 30_000),
    Population("XL", 20_000_000, tfr=1.4, immigration_rate=10, emigration_rate=5),
    Population("XI", 500_000, immigration_rate=0, emigration_rate=0),
]
LARGE = 1


def small_run(seed):
    return simulate(POPULATIONS, (2010, 2014), seed, flows_from=2012)


@pytest.fixture(scope="module")
def simulation():
    return simulate(POPULATIONS, (1964, 2023), seed=5)


@pytest.mark.parametrize("gzip", [False, True])
def test_a_seed_fixes_every_byte(tmp_path, gzip):
    def written(folder, seed):
        return [path.read_bytes() for path in small_run(seed).write(tmp_path / folder, gzip=gzip)]

    first, again, other = written("first", 1), written("again", 1), written("other", 2)
    assert first == again
    assert not set(first) & set(other)


@pytest.mark.parametrize(("gzip", "by_partner", "tables"), [(False, True, 8), (True, False, 6)])
def test_the_readers_give_back_the_observations(tmp_path, gzip, by_partner, tables):
    run = small_run(1)
    read = read_inputs(run.write(tmp_path, gzip=gzip, by_partner=by_partner))
    assert len(read) == tables
    for from_file, in_memory in zip(read, run.observations(by_partner=by_partner), strict=True):
        assert from_file.table == in_memory.table
        assert from_file.source.dataset == in_memory.source.dataset
        assert from_file.source.simulated
        assert in_memory.source.simulated
        pd.testing.assert_frame_equal(from_file.frame, in_memory.frame, check_exact=True)


def test_a_lone_population_has_only_totals_by_partner():
    origins = simulate(POPULATIONS[:1], (2020, 2020), seed=1).observations()[-2]
    assert list(origins.frame["partner"].cat.categories) == ["TOTAL"]


def test_every_person_is_accounted_for(simulation):
    truth = simulation.truth
    events = truth.births + (truth.immigration - truth.emigration - truth.deaths).sum(axis=-1)
    assert_array_equal(np.diff(truth.population.sum(axis=-1), axis=1), events)
    assert_array_equal(truth.births_by_age.sum(axis=-1), truth.births.sum(axis=-1))


def test_every_cohort_is_accounted_for(simulation):
    """From the oldest down, each cohort's exits must split into two triangles, none negative."""
    truth = simulation.truth
    stock, deaths = truth.population[2], truth.deaths[2]
    at_least = np.cumsum(stock[..., ::-1], axis=-1)[..., ::-1]
    died_from = np.cumsum(deaths[..., ::-1], axis=-1)[..., ::-1]
    before_birthday = at_least[:-1, :, :-1] - at_least[1:, :, 1:] - died_from[..., 1:]
    assert (before_birthday >= 0).all()
    assert (before_birthday <= deaths[..., :-1]).all()


def test_no_count_is_negative_even_among_30_000_people(simulation):
    for history in simulation.truth, simulation.reported:
        assert min(counts.min() for counts in vars(history).values()) >= 0


def test_reported_flows_leave_a_tiny_adjustment(simulation):
    truth, reported = simulation.truth, simulation.reported
    missed = (truth.immigration - truth.emigration) - (reported.immigration - reported.emigration)
    per_1000 = 1000 * missed[LARGE].sum((1, 2)) / truth.population[LARGE, :-1].sum((1, 2))
    assert per_1000.std() == pytest.approx(0.05, rel=0.3)


def test_the_rates_come_out_near_the_levels_asked_for(simulation):
    truth = simulation.truth
    exposure = (truth.population[LARGE, 1:] + truth.population[LARGE, :-1]) / 2
    fertility = truth.births_by_age[LARGE] / exposure[:, d.FEMALE]
    crude = [
        1000 * flow[LARGE].sum() / exposure.sum() for flow in (truth.immigration, truth.emigration)
    ]
    assert_allclose([d.tfr(fertility).mean(), *crude], [1.4, 10, 5], rtol=0.12)

    table = d.life_table(d.central_rates(truth.deaths[LARGE], exposure, open_age=85))
    (women_then, men_then), (women_now, men_now) = d.life_expectancy(table).value[[0, -1]]
    assert 66 < men_then < women_then < women_now < 88
    assert men_then < men_now < women_now


def test_scaling_counts_keeps_the_share_of_small_cells():
    assert scale_counts(np.ones(100, np.int64), np.array(0.2)).sum() == 20


@pytest.mark.parametrize(
    ("populations", "years", "cause"),
    [
        ([], (2000, 2001), "at least one"),
        (POPULATIONS * 2, (2000, 2001), "its own geo"),
        (POPULATIONS, (2001, 2000), "run forward"),
    ],
)
def test_an_impossible_simulation_is_refused(populations, years, cause):
    with pytest.raises(SettingsError, match=cause):
        simulate(populations, years, seed=1)


@pytest.mark.parametrize("setting", [{"size": 0}, {"emigration_rate": -1}])
def test_an_impossible_population_is_refused(setting):
    with pytest.raises(SettingsError, match="XA"):
        Population("XA", **setting)
