"""How the built-in detector is made: `python -m seizureview.detection.scalp.training DATA`."""
