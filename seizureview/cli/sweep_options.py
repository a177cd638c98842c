"""The volatility method's settings as command-line options."""

import argparse
from dataclasses import replace
from typing import Any

from seizureview.cli.arguments import number, positive_number
from seizureview.errors import SeizureViewError
from seizureview.volatility.presets import find_preset
from seizureview.volatility.settings import Average, Method, Rule, Steps

_DEFAULT_STEP = 10


def steps(text: str) -> Steps:
    try:
        match [int(word) for word in text.split(":")]:
            case [only]:
                return Steps(only, only, 1)
            case [first, last]:
                return Steps(first, last, _DEFAULT_STEP)
            case [first, last, step]:
                return Steps(first, last, step)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a whole number or FIRST:LAST:STEP")


def add_method_options(parser: argparse.ArgumentParser) -> None:
    default = Method()
    add = parser.add_argument_group("method", "Each overrides the preset.").add_argument
    add("--preset", metavar="NAME", help="Default, Paper, 'Short seizures', or one that you saved")
    add(
        "--period",
        type=steps,
        metavar="N|FIRST:LAST:STEP",
        help=f"triangles in a group (default {default.grid.periods})",
    )
    add(
        "--offset",
        type=steps,
        metavar="N|FIRST:LAST:STEP",
        help=f"triangles from one group's start to the next's (default {default.grid.offsets})",
    )
    add(
        "--average",
        type=str.lower,
        choices=[average.value for average in Average],
        help="a group's simple, weighted or exponential mean (default sma)",
    )
    add(
        "--rule",
        type=str.lower,
        choices=[rule.value for rule in Rule],
        help="the group with the largest rise (default), or the first above the threshold",
    )
    add(
        "--threshold",
        type=positive_number,
        metavar="VALUE",
        help="for the absolute rule, which it implies (default: twice the median volatility)",
    )
    add(
        "--neighbours",
        type=int,
        metavar="K",
        help=f"samples on each side that a peak must top (default {default.triangles.neighbours})",
    )
    add(
        "--time-scale",
        type=positive_number,
        metavar="UV_PER_S",
        help="what a second weighs in a distance "
        f"(default {default.triangles.microvolts_per_second:g})",
    )
    for cut in ("--low-cut", "--high-cut", "--notch"):
        add(cut, type=number, metavar="HZ", help="of the analysis band (default 0: off)")


def method_as_asked(options: argparse.Namespace) -> Method:
    base = find_preset(options.preset) if options.preset is not None else Method()
    rule = options.rule or (Rule.ABSOLUTE if options.threshold else None)
    if options.threshold and rule != Rule.ABSOLUTE:
        raise SeizureViewError(
            f"The {rule} rule has no threshold. Leave out --threshold, or use --rule absolute."
        )
    cuts = _given(low_cut=options.low_cut, high_cut=options.high_cut, notch=options.notch)
    band = replace(base.triangles.band, **{name: hertz or None for name, hertz in cuts.items()})
    shape = _given(neighbours=options.neighbours, microvolts_per_second=options.time_scale)
    onset = _given(
        period=options.period and options.period.first,
        offset=options.offset and options.offset.first,
        average=options.average,
        rule=rule,
        threshold=options.threshold,
    )
    return Method(
        replace(base.triangles, band=band, **shape),
        replace(base.onset, **onset),
        replace(base.grid, **_given(periods=options.period, offsets=options.offset)),
    )


def _given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}
