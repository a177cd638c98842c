"""Where the application keeps its own files."""

import os
from pathlib import Path

import platformdirs

_HOME_VARIABLE = "SEIZUREVIEW_HOME"


def data_folder() -> Path:
    """Settings, presets, and annotations that cannot be stored beside their recording."""
    home = os.environ.get(_HOME_VARIABLE)
    return Path(home) if home else platformdirs.user_data_path("SeizureView", appauthor=False)


def cache_folder() -> Path:
    """Files that can be computed again."""
    home = os.environ.get(_HOME_VARIABLE)
    if home:
        return Path(home, "cache")
    return platformdirs.user_cache_path("SeizureView", appauthor=False)


def resource(name: str) -> Path:
    return _shipped("resources") / name


def manual_folder() -> Path:
    return _shipped("docs")


def _shipped(folder: str) -> Path:
    """Inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).parent
    return package / folder if (package / folder).is_dir() else package.parent / folder
