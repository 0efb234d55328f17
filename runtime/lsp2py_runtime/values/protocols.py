"""What the layers above `values` inherit, so that plain values can work with them."""

from __future__ import annotations

from typing import Any, Protocol


class Native:
    """A library object. Its attributes without a leading underscore are its LSP members."""

    __slots__ = ()


class Symbolic(Native):
    """A model expression."""

    __slots__ = ()

    def _select_from(self, table: Any) -> Any:
        """The expression `table[self]`, for a map."""
        raise NotImplementedError


class Snapshot(Protocol):
    """Something computed from a map's content, such as its model array."""

    def discard(self) -> None:
        """Called when the map changes."""
