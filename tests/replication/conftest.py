import pytest

from popaudit.api.inputs import audited, silent
from popaudit.replication import replication_table


@pytest.fixture(scope="session")
def real_analysis(real_data):
    """The real Eurostat and HMD files, read and audited once."""
    inputs = [real_data / "eurostat", real_data / "hmd"]
    return audited(inputs, None, None, None, {"gate": "off"}, None, (), silent)


@pytest.fixture(scope="session")
def figures(real_analysis):
    return replication_table(real_analysis.data.reported)
