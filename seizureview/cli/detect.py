"""`seizureview detect`: run a detector over recordings."""

import argparse
import sys
from pathlib import Path

from seizureview.cli.arguments import add_recording_options, positive_number
from seizureview.detection.choosing import load_detector
from seizureview.detection.files import detect_file, output_name
from seizureview.formats.atomic import make_folder
from seizureview.formats.export.guard import refuse_to_overwrite
from seizureview.formats.folders import recordings_among
from seizureview.formats.labels.attaching import label_files_beside
from seizureview.formats.text import counted


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", type=Path, metavar="FILE|FOLDER")
    parser.add_argument("--model", required=True, metavar="MODEL.onnx")
    parser.add_argument("--threshold", type=positive_number, metavar="P", help="0 to 1")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR")
    add_recording_options(parser)


def run(options: argparse.Namespace) -> int:
    detector = load_detector(options.model)
    make_folder(options.out)
    for path in recordings_among(options.paths):
        out = options.out / output_name(path, detector)
        refuse_to_overwrite(out, [options.labels, *label_files_beside(path)])
        threshold = options.threshold or detector.threshold
        count, notices = detect_file(path, detector, out, threshold, options.rate)
        for notice in notices:
            print(f"Notice: {notice}", file=sys.stderr)
        print(f"{path.name}: {counted(count, 'event')} in {out}")
    return 0
