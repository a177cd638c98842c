"""From a name to a detector. Importing this loads none of them."""

from pathlib import Path

from seizureview.detection.detector import Detector
from seizureview.places import data_folder


def models_folder() -> Path:
    return data_folder() / "models"


def stored_models() -> list[Path]:
    return sorted(models_folder().glob("*.onnx"))


def load_detector(model: str) -> Detector:
    from seizureview.detection.trained import TrainedDetector

    return TrainedDetector(Path(model))
