"""What the product raises, or warns of, when its input is at fault."""

import difflib
import warnings
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

_NOTED = ContextVar[tuple[dict[str, None], ...]]("noted", default=())
"""The texts noted so far by each open `noting_warnings`. Each thread has its own."""


@dataclass(frozen=True)
class Place:
    """Where a piece of input was written: a file or a flag, and the line if it has one."""

    source: str
    line: int | None = None
    keys: str = ""  # in a model that was given as a dict, such as "['stages'][0]"

    def __str__(self) -> str:
        if self.keys:
            return f"{self.source}{self.keys}"
        return self.source if self.line is None else f"{self.source}, line {self.line}"

    @property
    def spot(self) -> str:
        """The line or the key alone, for a message that has named the file already."""
        return f"the entry {self.keys}" if self.keys else f"line {self.line}"

    @property
    def spot_capitalised(self) -> str:
        return self.spot[0].upper() + self.spot[1:]


class InputError(ValueError):
    """Input that cannot be used. It is a `ValueError`, whose message gives the place, the cause and any fix.

    Attributes
    ----------
    cause : str
        What is wrong, without the place.
    place : object or None
        Where, if that is known. Its `source` is the file or the flag, and its `line` a number or None.

    Examples
    --------
    >>> import realoptions as ro
    >>> try:
    ...     ro.load("wildcatter", {"driling": 80})
    ... except ro.InputError as error:
    ...     print(error.cause)
    'driling' is not a parameter. Did you mean 'drilling'?
    """

    def __init__(self, cause: str, place: Place | None = None) -> None:
        super().__init__(cause if place is None else f"{place}: {cause}")
        self.cause = cause
        self.place = place


class InputWarning(UserWarning):
    """Input that can be used, but affects the result in a way that its author should know.

    It is a `UserWarning`, so the `warnings` module can silence it or make it an error. Most results also
    keep the text of each in their `warnings`.

    Examples
    --------
    >>> import warnings
    >>> import realoptions as ro
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     flows = ro.cashflow(ro.load("geared-park", {"gearing": "95%"}))
    >>> caught[0].category.__name__, "does not earn its loan payment" in flows.warnings[0]
    ('InputWarning', True)
    """


def warn(cause: str, place: Place | None = None) -> None:
    """Raise an `InputWarning`, and note its text for the result that is being worked out."""
    text = cause if place is None else f"{place}: {cause}"
    recall([text])
    warnings.warn(text, InputWarning, stacklevel=3)


def recall(texts: Collection[str]) -> None:
    """Note warnings that were raised earlier, and that bear on the present work too."""
    for noted in _NOTED.get():
        noted.update(dict.fromkeys(texts))


@contextmanager
def noting_warnings() -> Iterator[Collection[str]]:
    """Collect the text of each warning that this thread meets inside: in order, and each once."""
    noted: dict[str, None] = {}
    token = _NOTED.set((*_NOTED.get(), noted))
    try:
        yield noted
    finally:
        _NOTED.reset(token)


def warnings_noted() -> tuple[str, ...]:
    """What the innermost `noting_warnings` has collected so far."""
    return tuple(_NOTED.get()[-1])


def raise_all(problems: Iterable[InputError], most: int = 20) -> None:
    """Raise one error that lists every problem in line order; do nothing if there is none."""
    distinct = {str(problem): problem for problem in problems}
    found = sorted(distinct.values(), key=lambda problem: (problem.place and problem.place.line) or 0)
    if not found:
        return
    lines = [found[0].cause, *map(str, found[1:most])]
    if len(found) > most:
        lines.append(f"... and {len(found) - most} more problems.")
    raise InputError("\n".join(lines), found[0].place)


def suggest(word: str, known: Iterable[str]) -> str:
    """A sentence, with a leading space, that offers the nearest known word or else lists them."""
    by_folded = {name.casefold(): name for name in known}
    if close := difflib.get_close_matches(word.casefold(), by_folded, n=1):
        return f" Did you mean '{by_folded[close[0]]}'?"
    names = list(by_folded.values())
    if not names:
        return ""
    return f" Choose from: {', '.join(names[:15])}{', ...' if len(names) > 15 else '.'}"
