import numpy as np


def assert_undefined(result, reason):
    """Every value is NaN, and each has a reason that contains these words."""
    assert np.isnan(result.value).all()
    assert all(reason in text for text in np.ravel(result.reason)), result.reason
