"""Refusing work that would not fit in memory, before it starts."""

from contextlib import suppress
from pathlib import Path

MAX_LISTED_EDGES = 2**30 - 1  # both ends of each are numbered in 32 bits
CONTAINER_LIMITS = "/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"
TRY_AUTO = 'The algorithm "auto" proves a close answer without listing them.'


def fits_in_memory(edges: float, bytes_each: int) -> bool:
    """Whether that many edges can be listed."""
    needed = edges * bytes_each
    return needed < 2**20 or (edges <= MAX_LISTED_EDGES and needed <= available())


def require_memory(edges: float, bytes_each: int, advice: str = TRY_AUTO) -> None:
    """Raise a MemoryError that ends in `advice`, unless the edges fit in memory."""
    if not fits_in_memory(edges, bytes_each):
        needed, free = edges * bytes_each, min(available(), MAX_LISTED_EDGES * bytes_each)
        raise MemoryError(
            f"Listing {edges:,.0f} pairs or more would take {_size(needed)} of memory, "
            f"but only {_size(free)} can be used. {advice}"
        )


def _size(size: float) -> str:
    return f"{size / 1e9:,.1f} GB" if size >= 1e9 else f"{max(size, 0) / 1e6:.0f} MB"


def available() -> int:
    """Bytes that this process can still take without swapping or being killed."""
    import psutil

    free: int = psutil.virtual_memory().available
    for limit in CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            free = min(free, int(Path(limit).read_text()) - psutil.Process().memory_info().rss)
    return free
