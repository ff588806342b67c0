"""How long work tells of its progress from deep inside, where no `progress` argument reaches.

The command line listens during every command. With no listener, telling costs next to nothing.
"""

from collections.abc import Callable, Collection, Iterator
from contextvars import ContextVar
from typing import TypeVar

_T = TypeVar("_T")

listener = ContextVar[Callable[[str, int, int], None] | None]("listener", default=None)
"""Called with a word for the work, the steps done and the steps in all."""


def tell(label: str, done: int, total: int) -> None:
    if listen := listener.get():
        listen(label, done, total)


def tracked(label: str, steps: Collection[_T]) -> Iterator[_T]:
    """The steps of a loop, each told of as it ends: `for year in tracked("Valuing", years)`."""
    for done, step in enumerate(steps, 1):
        yield step
        tell(label, done, len(steps))
