"""Refusing work that would not fit in memory, before it starts."""

from contextlib import suppress
from pathlib import Path

MOST_EDGES = 2**30 - 1  # both ends of each are numbered in 32 bits
CONTAINER_LIMITS = "/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"
TRY_AUTO = 'The algorithm "auto" proves a close answer without listing them.'


def require_room(edges: float, each: int, advice: str = TRY_AUTO) -> None:
    """Raise a MemoryError that ends in `advice`, unless that many edges of `each` bytes fit."""
    needed = edges * each
    if needed < 2**20:
        return
    room = min(available(), MOST_EDGES * each)
    if needed > room:
        raise MemoryError(
            f"Listing {edges:,.0f} pairs or more would take {needed / 1e9:,.1f} GB of memory, "
            f"but only {room / 1e9:,.1f} GB can be used. {advice}"
        )


def available() -> int:
    """Bytes that this process can still take without swapping or being killed."""
    import psutil

    room: int = psutil.virtual_memory().available
    for limit in CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            room = min(room, int(Path(limit).read_text()) - psutil.Process().memory_info().rss)
    return room
