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
            table = package.tables[resource["name"]]
            content = to_csv(table)
            digest = _write(draft / resource["path"], content)
            resource |= {"rows": len(table), "bytes": len(content), "hash": digest}
        files = {path: _write(draft / path, content) for path, content in others}
        package.descriptor["popaudit"]["files"] = dict(sorted(files.items()))
        text = json.dumps(package.descriptor, indent=2, ensure_ascii=False)
        _write(draft / DESCRIPTOR, f"{text}\n".encode())


def hash_of(content: bytes) -> str:
    return f"sha256:{hashlib.sha256(content).hexdigest()}"


def _write(path: Path, content: bytes) -> str:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    return hash_of(content)
