from dataclasses import replace

import pytest

from popaudit.api.inputs import audited, silent
from popaudit.scenarios.baseline import find_baseline
from popaudit.scenarios.changes import Changes
from popaudit.scenarios.result import from_baseline


@pytest.fixture(scope="session")
def what_if(example_inputs):
    """``popaudit.scenario`` on the simulated example, which is read and audited only once."""
    audit = audited(example_inputs, None, None, None, {}, None, (), silent)

    def scenario(geo="XA", year=2015, *, horizon=100, basis=None, gate="standard", **levels):
        settings = audit.settings.model_copy(update={"gate": gate})
        analysis = replace(audit, settings=settings, selected=audit.data.panel.geo == geo)
        changes = Changes(**levels)
        return from_baseline(find_baseline(analysis, year, changes.bases(basis)), changes, horizon)

    return scenario
