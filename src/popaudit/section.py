"""The base of every table in popaudit.toml."""

from pydantic import BaseModel, ConfigDict


class Section(BaseModel):
    """Settings are immutable, and a key that is not declared is an error."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True
    )
