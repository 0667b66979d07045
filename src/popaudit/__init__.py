"""Audit population and migration statistics, and publish the indicators that they can carry.

The names below, and those of ``popaudit.demography``, are the public API. The other modules may
change from one release to the next.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from popaudit._version import __version__
from popaudit.errors import InputError, PopauditError, SettingsError

if TYPE_CHECKING:
    from popaudit.api.audit import check, run
    from popaudit.api.catalogues import list_checks, list_indicators
    from popaudit.api.diff import diff
    from popaudit.api.example import write_example
    from popaudit.api.inputs import fetch, read
    from popaudit.api.packages import explain, load, verify
    from popaudit.api.replicate import replicate
    from popaudit.api.scenario import scenario
    from popaudit.audit.user_checks import user_check
    from popaudit.publish.compare.difference import Difference
    from popaudit.publish.explain.explanation import Explanation
    from popaudit.publish.package import Package
    from popaudit.publish.verify.verification import Verification
    from popaudit.scenarios.result import Scenario

__all__ = [
    "Difference",
    "Explanation",
    "InputError",
    "Package",
    "PopauditError",
    "Scenario",
    "SettingsError",
    "Verification",
    "__version__",
    "check",
    "diff",
    "explain",
    "fetch",
    "list_checks",
    "list_indicators",
    "load",
    "read",
    "replicate",
    "run",
    "scenario",
    "user_check",
    "verify",
    "write_example",
]

# Each is imported on first use, so that `popaudit --help` need not wait for pandas.
_MODULES = {
    "Difference": "publish.compare.difference",
    "Explanation": "publish.explain.explanation",
    "Package": "publish.package",
    "Scenario": "scenarios.result",
    "Verification": "publish.verify.verification",
    "check": "api.audit",
    "diff": "api.diff",
    "explain": "api.packages",
    "fetch": "api.inputs",
    "list_checks": "api.catalogues",
    "list_indicators": "api.catalogues",
    "load": "api.packages",
    "read": "api.inputs",
    "replicate": "api.replicate",
    "run": "api.audit",
    "scenario": "api.scenario",
    "user_check": "audit.user_checks",
    "verify": "api.packages",
    "write_example": "api.example",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _MODULES:
            raise AttributeError(f"module 'popaudit' has no attribute {name!r}")
        return getattr(import_module(f"popaudit.{_MODULES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
