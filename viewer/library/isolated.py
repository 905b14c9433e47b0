"""Running a user's algorithm in a process of its own, which can be ended whatever it is doing."""

import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Generator
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from functools import reduce
from pathlib import Path
from typing import Any

from algorithms import Result, progress
from algorithms.progress import Cancelled
from viewer.library.own import NOTHING, Fault, Held, Program, denser
from viewer.library.shapes import shapes_in
from viewer.processes import RUNNING, exit_with_parent, start_copy
from viewer.scene import Scene

MAX_STEPS, MAX_MEMBERS = 10_000, 30_000_000  # the most that are kept from one run


@dataclass(frozen=True, eq=False)
class Outcome:
    """The sets that a run yielded. It is complete unless it has a `fault` or was `stopped`."""

    sets: tuple[Held, ...]
    fault: Fault | None = None
    stopped: bool = False
    flooded: bool = False  # stopped on reaching MAX_STEPS or MAX_MEMBERS

    @property
    def result(self) -> Result:
        return reduce(denser, self.sets, NOTHING)


def run_isolated(program: Program, scene: Scene) -> Outcome:
    """Run the program in a child process. If cancelled, it returns the sets so far."""
    sets: list[Held] = []
    members = 0
    try:
        with closing(_sets_from_child(program, scene)) as steps:
            for held in steps:
                if len(sets) == MAX_STEPS or members > MAX_MEMBERS:
                    return Outcome(tuple(sets), stopped=True, flooded=True)
                sets.append(held)
                members += len(held.members)
    except Cancelled:
        return Outcome(tuple(sets), stopped=True)
    except Fault as fault:
        return Outcome(tuple(sets), fault)
    return Outcome(tuple(sets))


def _sets_from_child(program: Program, scene: Scene) -> Generator[Held, None, None]:
    import psutil

    task = program, replace(scene, origin=None, hidden=None, grid=None), Path.cwd()
    messages: queue.Queue[Any] = queue.Queue()
    process = start_copy(RUNNING, stdout=subprocess.PIPE)
    exchanging = threading.Thread(target=_exchange, args=(process, task, messages), daemon=True)
    most_memory, watched = psutil.virtual_memory().available // 2, psutil.Process(process.pid)
    try:
        exchanging.start()
        while True:
            progress.report(f"Running {program.name}")
            with suppress(psutil.Error):
                if watched.memory_info().rss > most_memory:
                    raise Fault(program.file, None, "it took half of the free memory")
            try:
                message = messages.get(timeout=0.03)
            except queue.Empty:
                continue
            if message is None:
                raise Fault(program.file, None, "its process ended before the algorithm did")
            if isinstance(message, Fault):
                raise message
            if not isinstance(message, Held):
                return
            yield message
    finally:
        with suppress(psutil.Error):  # on Windows, a venv's python.exe is only a launcher
            for child in watched.children(recursive=True):
                child.kill()
        process.kill()
        process.wait()


def _exchange(process: Any, task: object, messages: "queue.Queue[Any]") -> None:
    """Send the task, and queue each reply. A final None means that the pipe has closed."""
    with suppress(OSError, EOFError, pickle.UnpicklingError), process.stdin, process.stdout:
        pickle.dump(task, process.stdin, pickle.HIGHEST_PROTOCOL)
        process.stdin.flush()
        while True:
            messages.put(pickle.load(process.stdout))
    messages.put(None)


def serve() -> int:
    """The child's entry point. Its pipes are moved off stdin and stdout, away from user code."""
    tasks, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(2 if sys.stderr else nowhere, 1)
    program, scene, folder = pickle.load(tasks)
    exit_with_parent()
    os.chdir(folder)

    def send(message: object) -> None:
        pickle.dump(message, answers)
        answers.flush()

    try:
        for step in program.steps(shapes_in(scene)):
            send(step)
    except Fault as fault:
        send(fault)
    return 0
