"""Downloads from Eurostat's dissemination API."""

from popaudit.sources.eurostat_api.download import DATASETS, fetch
from popaudit.sources.eurostat_api.replies import FetchError

__all__ = ["DATASETS", "FetchError", "fetch"]
