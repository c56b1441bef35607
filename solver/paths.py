"""Where the program's own files are."""

from pathlib import Path

APP_NAME = "JobShopPlanner"


def _shipped(folder: str) -> Path:
    """A folder that travels inside the package once installed, and lies beside it in a checkout."""
    package = Path(__file__).resolve().parent
    return package / folder if (package / folder).is_dir() else package.parent / folder


def resource(*parts: str) -> Path:
    return _shipped("resources").joinpath(*parts)


def documentation(name: str) -> Path:
    return _shipped("docs") / name
