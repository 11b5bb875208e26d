"""What a column's name says: its unit, and whether it holds times, a count of rows or the run."""

import re
import unicodedata

_SECONDS = {
    spelling: size
    for size, spellings in {
        1e-15: "fs femtosecond",
        1e-12: "ps psec picosecond",
        1e-9: "ns nsec nanosecond",
        1e-6: "us μs usec μsec microsecond",
        1e-3: "ms msec millisecond",
        1.0: "s sec second",
        60.0: "min minute",
        3600.0: "h hr hour",
        86400.0: "d day",
    }.items()
    for spelling in spellings.split()
}
HERTZ = {"hz": 1.0, "khz": 1e3, "mhz": 1e6, "ghz": 1e9}
_OTHER_UNIT = re.compile(r"[fpnuμmkMG]?(?:V|A|Hz|S|K|W|Ohm|Ω)|dBm?|rad|deg|a\.? ?u\.?|arb\.?(?: units?)?|counts|[%#-]")
_BRACKETED = re.compile(r"(.*?)\s*[(\[{]\s*(?:in )?([^()\[\]{}]*?)\s*[)\]}]")
_SUFFIXED = re.compile(r"(.+?)(?:[ _]in[ _]|\s*[/_,. -]\s*|(?<=[a-z])(?=[A-Z][a-z]+$))([^\W\d_]+)")
_TIME = {"time", "times", "timestamp", "timestamps", "datetime", "elapsed", "zeit", "temps", "tiempo", "tijd"}
_COUNTER = {"", "i", "n", "index", "idx", "row", "sample", "shot", "round", "cycle", "point", "frame", "unnamed"}
_RUN = {"run", "runs", "sweep", "repetition", "rep"}
_FILLERS = {"nr", "no", "num", "number", "id", "set"}


def _tidied(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).split())


def seconds_in(unit: str) -> float | None:
    """The size of a unit of time, also in netCDF's "hours since …"; None for any other unit."""
    unit = _tidied(unit).partition(" since ")[0]
    if len(unit) > 2:  # nS is a conductance, but Seconds are seconds
        unit = unit.lower().removesuffix("s")
    return _SECONDS.get(unit)


def is_unit(text: str) -> bool:
    """Whether this is a unit that records commonly have."""
    return bool(seconds_in(text) or _OTHER_UNIT.fullmatch(_tidied(text)))


def split_unit(name: str) -> tuple[str, str]:
    """The quantity and the unit in "t (us)", "time [ms]", "time_s" or "t/ns"."""
    name = _tidied(name[:200])
    if match := _BRACKETED.fullmatch(name):
        return match[1], match[2]
    if (match := _SUFFIXED.fullmatch(name)) and is_unit(match[2]):
        return match[1], match[2]
    if match and match[1].lower() in _TIME and seconds_in(match[2].lower()):
        return match[1], match[2]
    return name, name if len(name) > 2 and seconds_in(name) else ""


def words(name: str) -> list[str]:
    """The words of a name or of a path's last part, without its unit."""
    stem = re.sub("(?<=[a-z])(?=[A-Z])", " ", split_unit(name)[0].rpartition("/")[2])
    return [word for word in re.findall(r"[^\W\d_]+", stem.lower()) if word not in _FILLERS]


def names_time(name: str, unit: str = "") -> bool:
    """Whether a name says that these are times. "T (K)" and "T1" do not."""
    if re.fullmatch("[tT]|t_set|ts", split_unit(name)[0].rpartition("/")[2]):
        return not unit or bool(seconds_in(unit)) or not is_unit(unit) or unit.startswith("a")
    return not _TIME.isdisjoint(words(name))


def names_counter(name: str) -> bool:
    """Whether a name is one that is given to a count of rows."""
    return bool(name) and " ".join(words(name)).removesuffix(" index") in _COUNTER


def names_run(name: str) -> bool:
    """Whether a name says that the column tells runs apart."""
    return " ".join(words(name)).removesuffix(" index") in _RUN
