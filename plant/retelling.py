"""Causes of failures, which are logged and stored in English, and translated when they are shown.

Only the finished sentence is kept, so `retold` finds the pattern that `worded` made it from.
"""

import re
from functools import cache
from string import Formatter

from plant.language import CONTEXT_END, Language, catalogue, say, say_as, spoken

CONTEXT = "cause"
LONGEST = 1000  # a longer text stays as it is
_NAMED = re.compile(r"(?:^|(?<=\.) )([\w-]+): ")  # as in a list of recipients, each with its cause


def worded(pattern: str, /, **values: object) -> str:
    """In English, whichever language is spoken."""
    return pattern.format_map(values)


# The usual words of the system and of SQLite.
FOREIGN = (
    worded("connection refused"),
    worded("connection reset by peer"),
    worded("no route to host"),
    worded("network is unreachable"),
    worded("timed out"),
    worded("the host name is not known"),
    worded("no space left on device"),
    worded("no such file or directory"),
    worded("permission denied"),
    worded("database or disk is full"),
    worded("disk I/O error"),
)


def retold(text: str) -> str:
    """In the spoken language, as far as it is known. A library's own words stay."""
    if spoken() == "en" or len(text) > LONGEST:
        return text
    if len(named := _NAMED.split(text)) > 2 and not named[0]:
        causes = zip(named[1::2], named[2::2], strict=True)
        return " ".join(f"{name}: {retold(cause)}" for name, cause in causes)
    for pattern, shape in _shapes(spoken()):
        if text.endswith(".") == pattern.endswith(".") and (match := shape.fullmatch(text)):
            values = {name: retold(part) for name, part in match.groupdict().items()}
            return say_as(CONTEXT, pattern, **values)
    if text.endswith(".") and not text.endswith("..") and (known := retold(text[:-1])) != text[:-1]:
        return f"{known}."
    return say(text) if " " in text else text  # a single word may be a name


@cache
def _shapes(language: Language) -> list[tuple[str, re.Pattern[str]]]:
    """Those with the most words come first, since one pattern may lie within another."""
    lead = f"{CONTEXT}{CONTEXT_END}"
    patterns = [key.removeprefix(lead) for key in catalogue(language).forms if key.startswith(lead)]
    patterns.sort(key=lambda pattern: -len(re.sub(r"\{\w+\}", "", pattern)))
    return [(pattern, _shape(pattern)) for pattern in patterns]


def _shape(pattern: str) -> re.Pattern[str]:
    """A value that leads a pattern ends at a colon, since what a person wrote may follow one."""
    shape = ""
    for words, name, *_ in Formatter().parse(pattern):
        value = ".+?" if shape or words else "(?:(?!: ).)+?"
        shape += re.escape(words) + f"(?P<{name}>{value})" * bool(name)
    return re.compile(shape)
