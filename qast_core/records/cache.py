"""Somewhere to keep results, or nowhere."""

from collections.abc import Callable
from typing import Protocol, TypeVar

T = TypeVar("T")


class Cache(Protocol):
    def get(self, key: tuple[object, ...], compute: Callable[[], T]) -> T: ...


class NoCache:
    def get(self, key: tuple[object, ...], compute: Callable[[], T]) -> T:
        return compute()
