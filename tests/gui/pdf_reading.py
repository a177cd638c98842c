"""What a PDF says and draws, as another program reads it."""

import numpy as np
from pypdf import PdfReader

MM_PER_POINT = 25.4 / 72


def texts(path):
    """Of each page, with single spaces."""
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


def strokes(path, page=0):
    """Each stroked path as (colour, points), in millimetres from the lower left corner."""
    found, points, colour = [], [], []

    def visit(operator, operands, matrix, _):
        if operator in (b"m", b"l"):
            points.append(np.array([*map(float, operands), 1]) @ np.reshape(matrix, (3, 2)))
        elif operator == b"SCN" and len(operands) == 3:
            colour[:] = ["#" + "".join(f"{round(255 * float(v)):02x}" for v in operands)]
        elif operator in (b"S", b"f", b"f*", b"n", b"B", b"B*"):
            if operator == b"S" and points:
                found.append((colour[0], np.array(points) * MM_PER_POINT))
            points.clear()

    PdfReader(path).pages[page].extract_text(visitor_operand_before=visit)
    return found


def lines_in(colour, path, page=0):
    return [points for used, points in strokes(path, page) if used == colour]
