"""Times as people read them."""

import math
import re
from datetime import datetime, timedelta


def elapsed_text(seconds: float, decimals: int = 0) -> str:
    """`h:mm:ss`, with as many decimals as asked. Hours run past 24."""
    ticks = round(abs(seconds) * 10**decimals)
    whole, fraction = divmod(ticks, 10**decimals)
    sign = "-" if seconds < 0 and ticks else ""
    text = f"{sign}{whole // 3600}:{whole // 60 % 60:02}:{whole % 60:02}"
    return f"{text}.{fraction:0{decimals}}" if decimals else text


def clock_text(start: datetime, seconds: float, decimals: int = 0) -> str:
    """The time of day, `hh:mm:ss`, at `seconds` into a recording."""
    midnight = start.replace(hour=0, minute=0, second=0, microsecond=0)
    exact = (start - midnight) / timedelta(seconds=1) + seconds
    lift = 0.5 if decimals else 1e-6  # a clock shows a second until it is over
    of_day = math.floor(exact * 10**decimals + lift) / 10**decimals % 86400
    hours, rest = elapsed_text(of_day, decimals).split(":", 1)
    return f"{hours:0>2}:{rest}"


def duration_text(seconds: float) -> str:
    """A length of time in its two largest units: `2.5 s`, `8 min 20 s`, `24 h`."""
    if seconds < 59.995:
        return f"{round(seconds, 2):g} s"
    if round(seconds) < 3600:
        minutes, rest = divmod(round(seconds), 60)
        return f"{minutes} min {rest} s" if rest else f"{minutes} min"
    hours, rest = divmod(round(seconds / 60), 60)
    return f"{hours} h {rest} min" if rest else f"{hours} h"


def parse_elapsed(text: str) -> float | None:
    """Seconds from what a person types: `358.3`, `358,3 s`, `5:58.3` or `0:05:58.3`."""
    match = re.fullmatch(r"(?:(?:(\d+):)?(\d+):)?(\d+(?:[.,]\d*)?) ?s?", text.strip(), re.ASCII)
    if not match or len(text) > 30:
        return None
    hours, minutes, seconds = (float((part or "0").replace(",", ".")) for part in match.groups())
    return 3600 * hours + 60 * minutes + seconds
