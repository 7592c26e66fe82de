"""Which files a user's templates may reach, and what kind each is."""

from collections.abc import Sequence
from pathlib import Path

MEDIA_TYPES = {
    ".png": "image/png",
    ".jpg": "image/jpeg",
    ".jpeg": "image/jpeg",
    ".gif": "image/gif",
    ".svg": "image/svg+xml",
    ".css": "text/css",
    ".ttf": "font/ttf",
    ".otf": "font/otf",
    ".woff": "font/woff",
    ".woff2": "font/woff2",
}


def is_within(path: Path, folders: Sequence[Path]) -> bool:
    """Whether a file lies in one of the folders, once links and ``..`` have been followed."""
    return any(path.resolve().is_relative_to(folder.resolve()) for folder in folders)
