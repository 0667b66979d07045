import pytest

from popaudit.demography import mar_tfr_model_1, mar_tfr_model_2
from tests.demography.expectations import assert_undefined


def model_2(net_migration, population):
    return mar_tfr_model_2(net_migration, population, e0_female=85, e0_male=80)


def test_model_1_by_hand():
    assert mar_tfr_model_1(5000, 1_000_000).value == pytest.approx(2.0849 - 0.571)


def test_model_2_by_hand():
    # R = 1,000,000 - 5,000 x 56.6815 = 716,592.5; the children are 0.664253 x 5,000 x 82.4315.
    expected = 2.0732 * 716_592.5 / (716_592.5 + 273_777)
    assert model_2(5000, 1_000_000).value == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("model", [mar_tfr_model_1, model_2])
@pytest.mark.parametrize(
    ("net_migration", "population", "reason"),
    [(-1, 1000, "net immigration only"), (20, 1000, "migrants alone"), (5, 0, "empty")],
)
def test_outside_their_range_the_models_have_no_answer(model, net_migration, population, reason):
    assert_undefined(model(net_migration, population), reason)
