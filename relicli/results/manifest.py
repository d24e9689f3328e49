"""manifest.json: what was run, on which data, with which versions."""

import json
import math
from pathlib import Path
from typing import Any

from relicli.results.layout import FORMAT, MANIFEST
from relicli.support.errors import InputError

Manifest = dict[str, Any]


def to_json(content: Any, indent: int | None = 1) -> str:
    """Strict JSON: NaN and infinity become null, and an object from Python its repr."""

    def strict(value: Any) -> Any:
        if isinstance(value, dict):
            return {str(key): strict(item) for key, item in value.items()}
        if isinstance(value, list | tuple):
            return [strict(item) for item in value]
        if isinstance(value, float):
            return value if math.isfinite(value) else None
        return strict(value.tolist()) if hasattr(value, "tolist") else value

    return json.dumps(strict(content), indent=indent, default=repr) + "\n"


def read_manifest(folder: Path) -> Manifest | None:
    """None if the folder has no manifest of ours."""
    try:
        manifest = json.loads((folder / MANIFEST).read_text(encoding="utf-8-sig"))
    except (OSError, ValueError, RecursionError):
        return None
    if not isinstance(manifest, dict) or manifest.get("tool") != "reli":
        return None
    if manifest.get("format_version") != FORMAT:
        raise InputError(
            f"{folder}: this reli reads result format {FORMAT}, but the folder has "
            f"{manifest.get('format_version')!r}. Upgrade reli."
        )
    return manifest
