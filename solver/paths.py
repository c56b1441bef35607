"""Where the program's own files are."""

from pathlib import Path

APP_NAME = "JobShopPlanner"


def resource(*parts: str) -> Path:
    """Return a path under `resources/`: inside the package once installed, else beside it."""
    package = Path(__file__).resolve().parent
    installed = package / "resources"
    return (installed if installed.is_dir() else package.parent / "resources").joinpath(*parts)
