"""The record that ``fetch`` keeps beside its downloads, and that gives them their date."""

import json
from datetime import datetime
from pathlib import Path

from pydantic import BaseModel, TypeAdapter, ValidationError

from popaudit.errors import InputError

RECORD_NAME = "popaudit-fetch.json"


class Download(BaseModel):
    file: str
    dataset: str
    url: str
    retrieved: datetime
    sha256: str
    bytes: int


def read_record(folder: Path) -> list[Download]:
    path = folder / RECORD_NAME
    if not path.is_file():
        return []
    try:
        return TypeAdapter(list[Download]).validate_json(path.read_bytes())
    except (OSError, ValidationError):
        raise InputError(path, "the record of downloads is damaged; delete it") from None


def record_text(downloads: list[Download]) -> str:
    return json.dumps([entry.model_dump(mode="json") for entry in downloads], indent=2) + "\n"
