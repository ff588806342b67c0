"""Sharing tasks among workers, from deep inside an analysis where no `executor` argument reaches.

Work is cut into the same tasks whether or not there are workers, so they never change a result.
"""

import pickle
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from contextvars import Context, ContextVar
from functools import lru_cache, partial, wraps
from typing import Any, ParamSpec, TypeVar

from realoptions.errors import noting_warnings, warn

_P = ParamSpec("_P")
_Common = TypeVar("_Common")
_Item = TypeVar("_Item")
_T = TypeVar("_T")

_EXECUTOR = ContextVar[Executor | None]("executor", default=None)


def current_executor() -> Executor | None:
    """Where tasks go. None means this process, and is always so inside a worker."""
    return _EXECUTOR.get()


@contextmanager
def working_on(executor: Executor | None) -> Iterator[None]:
    token = _EXECUTOR.set(executor)
    try:
        yield
    finally:
        _EXECUTOR.reset(token)


def with_executor(analysis: Callable[_P, _T]) -> Callable[_P, _T]:
    """Send the tasks of an analysis to its keyword argument `executor`, if that is given."""

    @wraps(analysis)
    def sharing(*arguments: _P.args, **options: _P.kwargs) -> _T:
        executor: Any = options.get("executor")
        with working_on(executor or current_executor()):
            return analysis(*arguments, **options)

    return sharing


@contextmanager
def started(
    task: Callable[[_Common, _Item], _T], common: _Common, items: Sequence[_Item], worthwhile: bool = True
) -> Iterator[list[Callable[[], _T]]]:
    """For each item, a function that gives `task(common, item)`, or raises and warns as that would.

    Workers begin on all the items at once, if there are workers, several items, and it is `worthwhile`.
    """
    executor = current_executor()
    if executor is None or len(items) < 2 or not worthwhile:
        yield [partial(task, common, item) for item in items]
        return
    packed = pickle.dumps(common)
    futures = [executor.submit(_in_worker, task, packed, item) for item in items]
    try:
        yield [partial(_collected, future) for future in futures]
    finally:
        for future in futures:
            future.cancel()


def each(
    task: Callable[[_Common, _Item], _T], common: _Common, items: Sequence[_Item], worthwhile: bool = True
) -> Iterator[_T]:
    """The results of `started`, in order."""
    with started(task, common, items, worthwhile) as results:
        for result in results:
            yield result()


@lru_cache(maxsize=2)
def _unpacked(packed: bytes) -> Any:
    """A worker keeps a model from task to task, and with it whatever the model has worked out."""
    return pickle.loads(packed)


def _in_worker(task: Callable[[Any, _Item], _T], packed: bytes, item: _Item) -> tuple[_T, tuple[str, ...]]:
    def noting() -> tuple[_T, tuple[str, ...]]:
        with noting_warnings() as met:
            return task(_unpacked(packed), item), tuple(met)

    return Context().run(noting)  # a forked worker would otherwise inherit the executor


def _collected(future: Future[tuple[_T, tuple[str, ...]]]) -> _T:
    result, texts = future.result()
    for text in texts:
        warn(text)
    return result
