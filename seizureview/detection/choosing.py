"""From a name to a detector. Importing this loads none of them."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from seizureview.detection.detector import Detector
from seizureview.places import data_folder
from seizureview.progress import Progress

if TYPE_CHECKING:
    from seizureview.detection.personal import Learned

BUILT_IN = "scalp"
VOLATILITY = "volatility"


def models_folder() -> Path:
    return data_folder() / "models"


def stored_models() -> list[Path]:
    return sorted(models_folder().glob("*.onnx"))


def learn_patient(
    paths: Sequence[Path], rival: str, rate: float | None, progress: Progress
) -> "Learned":
    """A name for a worker process to call, so that only it loads the training libraries."""
    from seizureview.detection.personal import learn

    return learn(paths, rival, rate, progress)


def load_detector(model: str) -> Detector:
    """`BUILT_IN`, `VOLATILITY`, or the path of a model file."""
    if model == BUILT_IN:
        from seizureview.detection.scalp.detector import ScalpDetector

        return ScalpDetector()
    if model == VOLATILITY:
        from seizureview.detection.volatility import VolatilityDetector

        return VolatilityDetector()
    from seizureview.detection.trained import TrainedDetector

    return TrainedDetector(Path(model))
