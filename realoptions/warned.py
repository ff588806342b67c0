"""Keeping warnings with the thing that they are about: a result, or a value in a cache.

A cached value is worked out once, so `InputWarning` is raised once. Whoever uses the value later must
still learn of the warning, so these caches `recall` it each time that they are read.
"""

from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import cached_property, lru_cache, wraps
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
    """An `lru_cache` of a function that keeps its warnings."""

    def __init__(self, function: Callable[..., _T], maxsize: int) -> None:
        @lru_cache(maxsize)
        def noting(*arguments: Hashable) -> tuple[_T, tuple[str, ...]]:
            with noting_warnings() as met:
                return function(*arguments), tuple(met)

        self._noting, self.cache_info = noting, noting.cache_info

    def __call__(self, *arguments: Hashable) -> _T:
        value, texts = self._noting(*arguments)
        recall(texts)
        return value
