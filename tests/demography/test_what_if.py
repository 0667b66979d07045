import numpy as np
import pytest
from numpy.testing import assert_allclose

from popaudit import demography as d

FERTILITY = [0, 1, 1, 0, 0, 0]
"""TFR 2, at a mean age of 2."""


def test_scaling_keeps_the_age_pattern():
    assert_allclose(d.scale_fertility([0, 1, 0.5], [3, 0]), [[0, 2, 1], [0, 0, 0]])


def test_a_shift_by_part_of_a_year_divides_each_rate():
    assert_allclose(d.shift_fertility(FERTILITY, 3.25), [0, 0, 0.75, 1, 0.25, 0])
    assert_allclose(d.shift_fertility(FERTILITY, 1), [1, 1, 0, 0, 0, 0])


def test_a_shift_meets_its_mean_age_and_keeps_the_tfr(places):
    target = np.linspace(24, 36, len(places.fertility))
    shifted = d.shift_fertility(places.fertility, target)
    assert_allclose(d.mean_age_at_birth(shifted).value, target)
    assert_allclose(d.tfr(shifted), d.tfr(places.fertility))


def test_under_a_constant_death_rate_the_factor_is_known():
    assert_allclose(d.scale_mortality(np.full(10, 0.02), [80, 25])[:, 0], [1 / 80, 1 / 25])


def test_scaled_mortality_meets_the_e0_of_each_sex_and_keeps_its_shape(places):
    scaled = d.scale_mortality(places.mortality, [92, 55], a0=0.1)
    assert_allclose(d.life_expectancy(d.life_table(scaled, a0=0.1)).value - [92, 55], 0, atol=1e-8)
    assert_allclose(np.ptp(scaled / places.mortality, axis=-1), 0, atol=1e-12)


@pytest.mark.parametrize(
    ("move", "schedule", "target", "cause"),
    [
        (d.scale_fertility, FERTILITY, -1, "from zero up"),
        (d.scale_fertility, FERTILITY, np.inf, "from zero up"),
        (d.scale_fertility, [0, 0], 2, "no births"),
        (d.shift_fertility, [0, 0], 1, "no births"),
        (d.shift_fertility, FERTILITY, 0.9, "outside the ages"),
        (d.shift_fertility, FERTILITY, 5.1, "outside the ages"),
        (d.shift_fertility, FERTILITY, np.nan, "outside the ages"),
        (d.scale_mortality, [0.1, 0], 80, "no deaths in the open"),
        (d.scale_mortality, [0.1, 0.1], -1, "no scaling"),
        (d.scale_mortality, [0.1, 0.1], 1e6, "no scaling"),
    ],
)
def test_a_target_that_cannot_be_met_is_refused(move, schedule, target, cause):
    with pytest.raises(ValueError, match=cause):
        move(schedule, target)
