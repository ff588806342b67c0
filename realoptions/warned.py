"""Keeping warnings with the thing that they are about: a result, or a value in a cache.

A cached value is worked out once, so `InputWarning` is raised once. Whoever uses the value later must
still learn of the warning, so these caches `recall` it each time that they are read.
"""

import threading
from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import cached_property, wraps
from typing import TYPE_CHECKING, Any, Generic, ParamSpec, TypeVar

from realoptions.errors import noting_warnings, recall

_P = ParamSpec("_P")
_T = TypeVar("_T")


def with_warnings(analysis: Callable[_P, _T]) -> Callable[_P, _T]:
    """Fill the `warnings` field of the dataclass that an analysis returns with all those that it met."""

    @wraps(analysis)
    def noting(*arguments: _P.args, **options: _P.kwargs) -> _T:
        with noting_warnings() as met:
            result: Any = analysis(*arguments, **options)
        filled: _T = replace(result, warnings=tuple(met))
        return filled

    return noting


class warned_property(cached_property[_T]):
    """A `cached_property` that keeps its warnings. It takes no lock, so threads do not wait on each other."""

    if not TYPE_CHECKING:  # so that it keeps the types of `cached_property`

        def __get__(self, instance: Any, owner: type | None = None) -> Any:
            if instance is None:
                return self
            cache, key = vars(instance), f"_warned_{self.attrname}"
            if key not in cache:
                with noting_warnings() as met:
                    value = self.func(instance)
                if not met:
                    cache[self.attrname] = value  # Python finds it there from now on, without this call
                    return value
                cache[key] = value, tuple(met)
            value, texts = cache[key]
            recall(texts)
            return value


class WarnedCache(Generic[_T]):
    """A function that remembers its latest results, with their warnings."""

    def __init__(self, function: Callable[..., _T], maxsize: int) -> None:
        self._function, self._maxsize = function, maxsize
        self._kept: dict[tuple[Hashable, ...], tuple[_T, tuple[str, ...]]] = {}  # the latest used is last
        self._lock = threading.Lock()

    def __contains__(self, arguments: tuple[Hashable, ...]) -> bool:
        return arguments in self._kept

    def __call__(self, *arguments: Hashable, instead: Callable[[], _T] | None = None) -> _T:
        """`instead` stands in for the function, as when a worker has the result."""
        if (kept := self._kept.get(arguments)) is None:
            with noting_warnings() as met:
                kept = instead() if instead else self._function(*arguments), tuple(met)
        with self._lock:
            self._kept.pop(arguments, None)
            self._kept[arguments] = kept
            if len(self._kept) > self._maxsize:
                del self._kept[next(iter(self._kept))]
        recall(kept[1])
        return kept[0]
