"""What a file may lack, and where else to find it: the user's options, its comments, its name."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from helpers.errors import KitError
from tftkit.option_names import option

from .text import NUMBER, PREFIXES

HELD = {"vgs": "gate", "vds": "drain"}
VOLTAGE_NAME = (
    r"(?:(?<![a-z])[vu][_ ]?(?P<short>[gd])(?:(?P<s>s)|ate|rain)?"
    r"|(?P<long>gate|drain)[-_ ]?(?P<source>source )?(?:voltage|bias|v))"
)
STATED_BIAS = re.compile(
    rf"{VOLTAGE_NAME}\s*(?:[(\[](?P<early>m?)v[)\]])?(?P<joint>[\s=:_]*)(?P<value>[-+m]?\d+(?:[.,p]\d+)?(?:e[-+]?\d+)?)"
    r"(?P<prefix>[mμu](?![a-z]))?\s*(?P<unit>[mμu]?v(?![a-z]))?"
)
KINDS = {
    "vgs": r"transfer|(?<![a-z])(input|ids?[-_ ]?vgs?|vgs?[-_ ]?ids?)(?![a-z])",
    "vds": r"output|(?<![a-z])(ids?[-_ ]?vds?|vds?[-_ ]?ids?)(?![a-z])",
}


@dataclass(frozen=True)
class Hints:
    """``held`` gives the voltage (V) that was held, by "vgs" or "vds": one for all curves, or one for each curve.

    ``columns`` names the columns of a table in order. ``aliases`` renames an instrument's own column
    names, and ``limit`` is its compliance in A. ``context`` is text about the table, such as a settings sheet.
    ``recorded`` lists the voltages that come from an instrument's settings, and not from the user.
    The readers note in ``used`` which of the user's options they needed.
    """

    held: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    columns: tuple[str, ...] = ()
    current_unit: str | None = None
    aliases: Mapping[str, str] = field(default_factory=dict)
    limit: float | None = None
    context: str = ""
    source: float = 0.0  # V on the source terminal, where no column has it
    recorded: frozenset[str] = frozenset()
    used: set[str] = field(default_factory=set, compare=False)

    def with_settings(self, forced: Mapping[str, tuple[float, ...]], limit: float | None) -> "Hints":
        """Add the voltages that an instrument forced on its terminals. The user's own ``held`` come first."""
        lifted = forced.get("vs", (0.0,))[0]
        source = lifted or self.source
        held = {role: tuple(value - source for value in forced[role]) for role in ("vb", *HELD) if forced.get(role)}
        recorded = frozenset(held.keys() - self.held.keys())
        if lifted:
            recorded |= {"vs"}
        limit = abs(limit) if limit else None
        return replace(self, held={**held, **self.held}, limit=limit, source=source, recorded=recorded)


def unit_scale(unit: str, base: str) -> float:
    """Return a unit's size in SI units: "µA" with base "a" gives 1e-6."""
    plain = re.sub(r"amp(ere)?s?$", "a", re.sub(r"volts?$", "v", unit.casefold().strip()))
    for word, letter in (("milli", "m"), ("micro", "u"), ("nano", "n"), ("pico", "p")):
        plain = plain.replace(word, letter)
    if not plain.endswith(base) or plain[:-1] not in PREFIXES:
        if base == "a":
            raise KitError(f"'{unit}' is not a unit of current; give one with {option('current_unit')}")
        raise KitError(f"'{unit}' is not a unit of voltage")
    return PREFIXES[plain[:-1]]


def units_in(text: str, base: str) -> list[str]:
    """The prefixed units that stand by themselves, as in "Id (mA)", and not after a number or for a limit."""
    text = text.casefold()
    if re.search("complian|limit|range", text):
        return []
    alone = rf"(?<![a-z\d])(?<!\d )(?:[mμunp]{base}|(?:milli|micro|nano|pico){base}(?:mp(?:ere)?|olt)s?)(?![a-z])"
    return re.findall(alone, text)


@dataclass(frozen=True)
class StatedBias:
    """``signed`` is false where a hyphen may be only a separator, or the size alone may be meant."""

    role: str
    value: float
    signed: bool
    span: tuple[int, int]
    from_source: bool = True  # "VDS", and not the terminal's "Vd"

    def against(self, source: float) -> float:
        """The voltage against a source that is at ``source`` V."""
        return self.value if self.from_source else self.value - source


def stated_biases(text: str, needs_mark: bool = False) -> list[StatedBias]:
    """Each "VDS = 5 V" or "Vg-20V" in the text. With ``needs_mark``, "Vg 1" is too bare to count."""
    found = []
    for match in STATED_BIAS.finditer(text.casefold()):
        if needs_mark and not (match["unit"] or "=" in match["joint"]):
            continue
        value = float(re.sub("[,p]", ".", match["value"]).replace("m", "-"))
        prefix = match["prefix"] or (match["unit"] or "").removesuffix("v") or match["early"] or ""
        value *= PREFIXES[prefix]
        first = match["value"][0]
        signed = first in "+m" or (bool(match["joint"]) and (first == "-" or match["joint"] != "_"))
        role = f"v{(match['short'] or match['long'])[0]}s"
        found.append(StatedBias(role, value, signed, match.span(), bool(match["s"] or match["source"])))
    return found


def swept_by_name(name: str) -> str | None:
    """Return "vgs" if the name says that it is a transfer curve, "vds" for an output curve."""
    found = [role for role, pattern in KINDS.items() if re.search(pattern, name.casefold())]
    return found[0] if len(found) == 1 else None


def bias_in_name(name: str, role: str) -> StatedBias | None:
    """The held voltage in a file's name: named ("Vd=5V"), its only voltage ("transfer-40V"), or bare ("Vd-20")."""
    name = name.casefold()
    own = [bias for bias in stated_biases(name) if bias.role == role]
    if any(re.match(r"_?(to|\.\.|~)_?[-+m]?\d", name[bias.span[1] :]) for bias in own):
        return None  # a range
    if named := [bias for bias in stated_biases(name, needs_mark=True) if bias.role == role]:
        return named[0] if len(named) == 1 else None
    name = re.sub("ids?[-_ ]?v[gd]s?", "curve", name)
    voltage = r"(?<![\d.,])(\+|(?<=[-_ =])-)?(\d+(?:[.,p]\d+)?) ?(m?)v(?![a-z\d])"
    if len(unnamed := list(re.finditer(voltage, STATED_BIAS.sub("", name)))) == 1:
        sign, size, prefix = unnamed[0].groups("")
        value = float(sign + re.sub("[,p]", ".", size)) * PREFIXES[prefix]
        return StatedBias(role, value, bool(sign), unnamed[0].span())
    # Without "=" or "V" the number may be a counter, a date, a length or a temperature.
    no_voltage = re.compile(r"\D*(0_?\d|\d{4}|[\d.]+(?!m(?![a-z])|p\d)[a-zμ])")
    bare = [bias for bias in stated_biases(name) if bias.role == role and not no_voltage.match(name, bias.span[0])]
    return replace(bare[0], signed=False) if len(bare) == 1 else None


def geometry_in(text: str) -> dict[str, float]:
    """W and L in m from "W100-L40", "w25u_l25u" or "W = 50 um". Without a unit they are in µm."""
    metres = {"": 1e-6, "u": 1e-6, "um": 1e-6, "μ": 1e-6, "μm": 1e-6, "nm": 1e-9, "mm": 1e-3, "cm": 1e-2, "m": 1.0}
    number = rf"(?![-+]|\d+[, ]\d{{3}}\b)((?>{NUMBER.pattern}))"  # "1,000" could be one or a thousand
    pattern = rf"(?<![a-z\d/])(w|l)(?:idth|ength)?\s*[=:]?\s*{number}\s*([nmcuμ]?m|[uμ])?(?![a-z\d])"
    found = {
        {"w": "width", "l": "length"}[letter]: float(value.replace(",", ".").replace("d", "e")) * metres[unit]
        for letter, value, unit in re.findall(pattern, re.sub(r"(?<=\d)(?=l\d)", " ", text.casefold()))
    }
    return found if len(found) == 2 and all(0 < size < 1 for size in found.values()) else {}
