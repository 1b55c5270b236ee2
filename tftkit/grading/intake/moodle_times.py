"""Read the dates and the lengths of time that Moodle writes in words, in the language of whoever downloads them.

The words come from Babel. Moodle's translators may have chosen others, and then the result is None, never a guess.
"""

import functools
import re
from collections.abc import Sequence
from datetime import datetime, timedelta

from babel import Locale
from babel.units import format_unit

LANGUAGES = (
    *("en", "ar", "bg", "ca", "cs", "da", "de", "el", "es", "et", "eu", "fi", "fr", "gl", "he", "hi", "hr", "hu"),
    *("id", "it", "ja", "ko", "lt", "lv", "nb", "nl", "pl", "pt", "ro", "ru", "sk", "sl", "sv", "th", "tr", "uk"),
    *("vi", "zh", "zh_Hant"),
)
UNITS = {"year": 365 * 86400, "day": 86400, "hour": 3600, "minute": 60, "second": 1}  # Moodle's, in seconds
CLOCK = re.compile(r"(?<!\d)(\d{1,2})[:h](\d\d)(?::\d\d)?(?!\d)")
YEAR = re.compile(r"(?<!\d)\d{4}(?!\d)")


def _has_word(text: str, word: str) -> bool:
    """Digits may touch a word, as in "6月1日", but "11月" does not hold "1月"."""
    text, word = text.casefold(), word.casefold()
    before = r"(?<!\w)" if word[0].isdigit() else r"(?<![^\W\d])"
    return word in text and re.search(rf"{before}{re.escape(word)}(?![^\W\d])", text) is not None


def read_date(text: str) -> tuple[datetime | None, list[str]]:
    """A date such as "Monday, 1 June 2026, 2:05 PM", and the languages in which it can be read.

    Moodle names no time zone, so this computer's is taken.
    """
    readings = {language: found for language in LANGUAGES if (found := _date_in(text, language))}
    if len(set(readings.values())) != 1:
        return None, []
    return next(iter(readings.values())), list(readings)


def _date_in(text: str, language: str) -> datetime | None:
    """The weekday must fit the date. That tells languages apart: "listopad" is October in one, November in another."""
    clock, year = CLOCK.search(text), YEAR.search(text)
    if not clock or not year:
        return None
    locale, rest = Locale.parse(language), YEAR.sub(" ", CLOCK.sub(" ", text))
    rest = re.sub(r"\b0(?=\d)|(?<=年)0?", " ", rest)  # "2026年06月" has the month "6月"
    names = {(name, number) for widths in locale.months.values() for number, name in widths["wide"].items()}
    if language.startswith("zh"):
        names = {(f"{number}月", number) for number in range(1, 13)}
    months = [(name, number) for name, number in names if _has_word(rest, name)]
    if len({number for _, number in months}) != 1:
        return None
    name, month = months[0]
    days, hour = re.findall(r"\d+", rest.casefold().replace(name.casefold(), " ")), _hour(int(clock[1]), rest, locale)
    if len(days) != 1:
        return None
    try:
        found = datetime(int(year[0]), month, int(days[0]), hour, int(clock[2])).astimezone()
    except (ValueError, OverflowError, OSError):
        return None
    weekdays = [locale.days["format"][width][found.weekday()] for width in ("wide", "abbreviated")]
    return found if any(_has_word(rest, weekday) for weekday in weekdays) else None


def _hour(on_the_clock: int, words: str, locale: Locale) -> int:
    for period, start in (("am", 0), ("pm", 12)):
        names = (
            period,
            f"{period[0]}.m.",
            f"{period[0]}. m.",
            locale.day_periods["format"]["wide"].get(period, period),
        )
        if 1 <= on_the_clock <= 12 and any(_has_word(words, name) for name in names):
            return start + on_the_clock % 12
    return on_the_clock


@functools.cache
def _unit_words(language: str) -> set[tuple[str, str]]:
    """Each word with its unit. The counts bring out every plural form."""
    words = {("mins", "minute"), ("secs", "second")} if language == "en" else set()
    for unit in UNITS:
        for count in (1, 2, 3, 5, 11, 21):
            written = [format_unit(count, f"duration-{unit}", length, locale=language) for length in ("long", "short")]
            words |= {(re.sub(r"\d", "", text).strip(" .\xa0\u202f").casefold(), unit) for text in written}
    return words


def _unit(text: str, languages: Sequence[str]) -> str | None:
    """The unit whose word begins the text. Chinese, Japanese and Korean may go on without a space."""
    units = set()
    for language in languages:
        unspaced = language.startswith(("zh", "ja", "ko"))
        for word, unit in _unit_words(language):
            if word and text.startswith(word) and (unspaced or not text[len(word) :][:1].isalpha()):
                units.add(unit)
    return units.pop() if len(units) == 1 else None


def read_duration(text: str, languages: Sequence[str] = ()) -> timedelta | None:
    """The length of time in "2 days 3 hours late". Moodle gives the largest unit, and the next one unless it is 0."""
    parts = re.findall(r"(\d{1,3})\s*(\D*)", text.casefold())
    units = [_unit(words, languages or LANGUAGES) for _, words in parts]
    order = list(UNITS)
    if not units or units not in [order[start : start + length] for start in range(len(order)) for length in (1, 2)]:
        return None
    return timedelta(seconds=sum(int(count) * UNITS[str(unit)] for (count, _), unit in zip(parts, units, strict=True)))
