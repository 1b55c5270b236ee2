"""The values of a stepped voltage, from an instrument's settings or from text such as "VG = 3 to 5 in 1 step"."""

import math
import re
from dataclasses import replace

from .hints import StatedBias, stated_biases

MOST_STEPS = 1000
VOLTS = r"[-+]?\d+(?:[.,]\d+)?(?:e[-+]?\d+)?(?: ?m?v\b|m\b)?"
STEP = rf"[ ,;(]*(?:in|with|by)? ?(?:steps?(?: of| size)?[ =:]*(?P<step>{VOLTS})|(?P<size>{VOLTS}) ?steps?)"
RANGE = re.compile(rf"\s*(?:(?P<word>to|\.\.+|→)|[-~–:])\s*(?P<stop>{VOLTS})(?:{STEP})?")
LIST = re.compile(rf"(?:(?:,? and |, ?|/| ){VOLTS}(?![\w.:-]| ?(?!and )[a-z°%]))+")


def steps(start: float, step: float, count: float) -> tuple[float, ...]:
    return tuple(round(start + n * step, 9) for n in range(int(max(min(count, MOST_STEPS), 1))))


def steps_between(start: float, stop: float, step: float) -> tuple[float, ...]:
    """From start to stop, whatever the step's sign. Empty if there is no step."""
    if not math.isfinite(start + stop + step):
        return ()
    if start == stop:
        return (start,)
    return steps(start, math.copysign(step, stop - start), abs((stop - start) / step) + 1.001) if step else ()


def stated_series(text: str, role: str) -> list[list[StatedBias]]:
    """List the different statements of a voltage in the text. Each is one value, a list, or the steps of a range."""
    text = text.casefold()
    found = {_values_from(bias, text): bias for bias in stated_biases(text) if bias.role == role}
    return [[replace(bias, value=value) for value in values] for values, bias in found.items()]


def _values_from(first: StatedBias, text: str) -> tuple[float, ...]:
    """After "10 V", a number without a unit is something else. In "100 to 500 mV", the last unit serves all."""
    written = text[slice(*first.span)].rstrip()
    end, has_unit = first.span[0] + len(written), written.endswith("v")
    if (span := RANGE.match(text, end)) and (span["word"] or not has_unit or span["stop"].endswith("v")):
        scale = 1e-3 if span["stop"].endswith("mv") and written[-1].isdigit() else 1.0
        step = _volts(span["step"] or span["size"] or "0", scale)
        return steps_between(first.value * scale, _volts(span["stop"], scale), step)
    if (more := LIST.match(text, end)) and (not has_unit or more[0].endswith("v")):
        scale = 1e-3 if more[0].endswith("mv") and written[-1].isdigit() else 1.0
        return (first.value * scale, *(_volts(value, scale) for value in re.findall(VOLTS, more[0])))
    return (first.value,)


def _volts(written: str, scale_without_unit: float) -> float:
    size = written.rstrip(" mv")
    scale = scale_without_unit
    if size != written:
        scale = 1e-3 if "m" in written else 1.0
    return float(size.replace(",", ".")) * scale
