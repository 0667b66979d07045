"""Writes a package's files, and records their hashes in its descriptor."""

import hashlib
import json
from collections.abc import Iterable
from pathlib import Path

from .csv_text import to_csv
from .folder import replacing
from .package import DESCRIPTOR, Package


def write_package(package: Package, others: Iterable[tuple[str, bytes]], out: Path) -> None:
    """``others`` are the files beside the tables, by path. The descriptor gains the hashes."""
    with replacing(out) as draft:
        for resource in package.descriptor["resources"]:
            content = to_csv(package.tables[resource["name"]])
            resource["bytes"], resource["hash"] = (
                len(content),
                _write(draft / resource["path"], content),
            )
        files = {path: _write(draft / path, content) for path, content in others}
        package.descriptor["popaudit"]["files"] = dict(sorted(files.items()))
        text = json.dumps(package.descriptor, indent=2, ensure_ascii=False)
        _write(draft / DESCRIPTOR, f"{text}\n".encode())


def _write(path: Path, content: bytes) -> str:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    return f"sha256:{hashlib.sha256(content).hexdigest()}"
