"""Pugh's skip list: a sequence that is searched and changed in expected time O(log n)."""

import random
from collections.abc import Callable
from typing import Generic, TypeVar

T = TypeVar("T")
LEVELS = 16  # each links a quarter of the nodes of the level below


class Node(Generic[T]):
    __slots__ = ("after", "before", "value")

    def __init__(self, value: T, levels: int) -> None:
        self.value, self.before, self.after = value, [self] * levels, [self] * levels

    @property
    def previous(self) -> "Node[T]":
        return self.before[0]

    @property
    def next(self) -> "Node[T]":
        return self.after[0]

    def remove(self) -> None:
        for level, (before, after) in enumerate(zip(self.before, self.after, strict=True)):
            before.after[level], after.before[level] = after, before


class SkipList(Generic[T]):
    """A ring, in which `head` comes before the first node and after the last."""

    def __init__(self, head: T) -> None:
        self.head, self._rng = Node(head, LEVELS), random.Random(0)

    def last(self, holds: Callable[[T], bool]) -> Node[T]:
        """The last node of the prefix for which something holds, or else the head."""
        node = self.head
        for level in reversed(range(LEVELS)):
            while (after := node.after[level]) is not self.head and holds(after.value):
                node = after
        return node

    def insert_after(self, before: Node[T], value: T) -> Node[T]:
        levels = 1
        while levels < LEVELS and self._rng.random() < 1 / 4:
            levels += 1
        node = Node(value, levels)
        for level in range(levels):
            while len(before.after) <= level:
                before = before.before[level - 1]
            after = before.after[level]
            node.before[level], node.after[level] = before, after
            before.after[level] = after.before[level] = node
        return node
