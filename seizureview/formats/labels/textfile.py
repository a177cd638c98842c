"""The text of a label file, in whichever common encoding it was saved."""

import codecs
import os
from pathlib import Path

from seizureview.errors import SeizureViewError
from seizureview.formats.limits import MAX_LABEL_FILE_BYTES
from seizureview.formats.reading import opened
from seizureview.formats.text import decode


def read_label_text(path: Path) -> str:
    with opened(path) as file:
        if os.fstat(file.fileno()).st_size > MAX_LABEL_FILE_BYTES:
            raise SeizureViewError(
                f"{path.name} is over {MAX_LABEL_FILE_BYTES // 2**20} MB, the limit for a label "
                "file. Check that it is the right file."
            )
        content = file.readall()
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", "replace")
    return decode(content.removeprefix(codecs.BOM_UTF8))
