"""Kernels that are compiled on first use, and threads to run them on all cores.

Numba is imported only when a kernel is called. Its own thread pool aborts when two threads enter
it, so kernels release the GIL and run on Python's threads instead.
"""

import os
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from functools import cache, wraps
from typing import Any, ParamSpec, TypeVar

from algorithms import progress

P = ParamSpec("P")
T = TypeVar("T")
R = TypeVar("R")

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
REPORT_INTERVAL = 0.1  # seconds between reports while waiting

_loading = threading.Lock()
_compiling = threading.Event()
_unregistered: list[Callable[..., Any]] = []


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Compile a function when it is first called, cached on disk, to run without the GIL.

    A kernel may call `helper` functions, but no other kernel. Each new combination of argument
    types compiles again, and a read-only array is a type of its own.
    """
    ready: list[Callable[P, R]] = []

    @wraps(function)
    def call(*args: P.args, **kwargs: P.kwargs) -> R:
        def load() -> None:
            with _loading:
                if not ready:
                    ready.append(_compile(function, args))

        if not ready:
            run_cancellably("Loading the compiled code", load)
        return ready[0](*args, **kwargs)

    return call


def helper(function: Callable[P, R]) -> Callable[P, R]:
    """Let kernels call a function. Only a change to a kernel's own file refreshes its cache."""
    _unregistered.append(function)
    return function


def parallel(stage: str, task: Callable[[T], R], items: Iterable[T]) -> list[R]:
    """task(item) for each item, on all cores, while this thread reports progress.

    A lone item runs right here, which is much quicker, so no item may take long.
    """
    listed = list(items)
    if len(listed) > 1:
        return on_threads(stage, task, listed)
    progress.report(stage)
    return [task(item) for item in listed]


def run_cancellably(stage: str, task: Callable[[], R]) -> R:
    """Run one long call that releases the GIL, while this thread reports and can be cancelled."""
    return on_threads(stage, lambda _: task(), [None])[0]


def on_threads(stage: str, task: Callable[[T], R], items: list[T]) -> list[R]:
    """`parallel` for items that may take long, so that even a lone one gets a thread."""
    queue = list(enumerate(items))[::-1]
    total = len(queue)
    results: dict[int, R] = {}

    def work() -> None:
        while True:
            try:
                position, item = queue.pop()
            except IndexError:
                return
            results[position] = task(item)

    try:
        workers = [_pool(os.getpid()).submit(work) for _ in range(min(CORES, total))]
        _wait(workers, stage, lambda: len(results) / total if total > 1 else None)
    finally:
        queue.clear()  # on cancel, the workers stop after their current item
    return [results[position] for position in range(total)]


def _wait(workers: list[Future[None]], stage: str, fraction: Callable[[], float | None]) -> None:
    while True:
        if _compiling.is_set():
            progress.report(progress.COMPILING)
        else:
            progress.report(stage, fraction())
        done, running = wait(workers, REPORT_INTERVAL)
        for worker in done:
            worker.result()
        if not running:
            return


@cache
def _pool(process: int) -> ThreadPoolExecutor:
    """Many threads, so that a frame never queues behind a solver. A fork gets its own."""
    return ThreadPoolExecutor(16 * CORES, "kernel")


def _compile(function: Callable[P, R], args: tuple[Any, ...]) -> Callable[P, R]:
    numba: Any = __import__("numba.extending")
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    while _unregistered:
        numba.extending.register_jitable(forceinline=True, **options)(_unregistered.pop())
    signature = tuple(map(numba.typeof, args))
    try:
        with numba.core.event.install_listener("numba:compile", _compile_listener(numba)):
            try:
                dispatcher = numba.njit(cache=True, **options)(function)
                _compile_repairing_cache(dispatcher, signature)
            except (RuntimeError, OSError):  # no folder is writable, or the disk is full
                dispatcher = numba.njit(**options)(function)
                dispatcher.compile(signature)
    finally:
        _compiling.clear()
    compiled: Callable[P, R] = dispatcher
    return compiled


def _compile_repairing_cache(dispatcher: Any, signature: tuple[Any, ...]) -> None:
    try:
        dispatcher.compile(signature)
    except Exception:  # a damaged cache file can raise anything as it is unpickled
        dispatcher.recompile()  # empties this kernel's cache
        dispatcher.compile(signature)


def _compile_listener(numba: Any) -> object:
    """Notices that Numba has begun to compile, which it does not when the cache has the code."""
    methods = {"on_start": lambda *_: _compiling.set(), "on_end": lambda *_: None}
    return type("CompileListener", (numba.core.event.Listener,), methods)()
