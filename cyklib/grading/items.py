"""A file or folder that was handed in, on disk or in a zip."""

import os
import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

LITTER = re.compile(r"\.ipynb_checkpoints|__MACOSX|\.DS_Store|\._.*|Thumbs\.db|desktop\.ini", re.I)
COPY = re.compile(r"(?:-(?:Copy)?([0-9]{1,3})| ?\(([0-9]{1,3})\))(?=(?:\.\w+)*$)")


@dataclass
class Item:
    parts: tuple[str, ...]
    path: Path | None = None  # None for a folder
    age: tuple[int, ...] = ()  # the greater, the newer
    note: str = ""  # why it was not opened


def copy_number(parts: tuple[str, ...]) -> int:
    match = COPY.search(parts[-1])
    return int(match[1] or match[2]) if match else 0


def tidy(name: str) -> str:
    """Text that can be printed and saved, with accents spelled as on Windows and Linux."""
    if re.search("[\udc80-\udcff]", name):  # bytes that were not UTF-8
        name = os.fsencode(name).decode("cp1252", "replace")
    return unicodedata.normalize("NFC", re.sub("[\0-\x1f\x7f-\x9f\ud800-\udfff]", "_", name))
