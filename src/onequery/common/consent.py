"""Work that costs money asks first; whoever has a person at hand answers."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Asker = Callable[[str], bool | None]

_asker: ContextVar[Asker | None] = ContextVar("asker", default=None)


def ask(question: str) -> bool | None:
    """The person's answer, or None if there is nobody to ask."""
    asker = _asker.get()
    return asker(question) if asker else None


@contextmanager
def asking(asker: Asker) -> Iterator[None]:
    """Put this thread's questions to `asker`."""
    token = _asker.set(asker)
    try:
        yield
    finally:
        _asker.reset(token)
