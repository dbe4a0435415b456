"""A hash of source code, which keys whatever that code leaves in a cache."""

import hashlib
from pathlib import Path

_PACKAGE = Path(__file__).parent


def fingerprint(*folders: str, root: Path = _PACKAGE) -> str:
    """Changes with any Python file in these folders, however deep it lies."""
    digest = hashlib.sha256()
    for folder in folders:
        for path in sorted((root / folder).rglob("*.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()[:16]
