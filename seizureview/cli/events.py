"""`seizureview events`: export a recording's annotations."""

import argparse
import sys
from pathlib import Path

from seizureview.cli.arguments import add_recording_options, open_as_asked
from seizureview.formats.export.annotations import export_annotations
from seizureview.formats.export.guard import refuse_to_overwrite
from seizureview.formats.labels.attaching import label_file_beside
from seizureview.formats.text import counted


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="the recording")
    parser.add_argument(
        "--out",
        type=Path,
        required=True,
        metavar="OUT",
        help="a .tsv for the accepted seizures in SzCORE's form, or a .csv for every mark",
    )
    add_recording_options(parser)


def run(options: argparse.Namespace) -> int:
    recording = open_as_asked(options.file, options)
    refuse_to_overwrite(options.out, [options.labels or label_file_beside(options.file)])
    annotations = recording.annotations
    written = export_annotations(options.out, recording, annotations)
    for notice in recording.notices:
        print(f"Notice: {notice}", file=sys.stderr)
    print(f"Wrote {counted(written, 'annotation')} to {options.out}.")
    if left_out := len(annotations) - written:
        print(f"Left out {left_out:,}: SzCORE takes only accepted seizures. A .csv takes all.")
    return 0
