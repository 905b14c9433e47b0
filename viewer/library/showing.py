"""Opening the window from a script or a notebook, in a separate process so that neither blocks."""

import pickle
import subprocess
import threading
from pathlib import Path

from viewer import system
from viewer.files import Loaded
from viewer.files.rows.grouping import one_group
from viewer.library.own import OwnAlgorithm, Program
from viewer.library.shapes import ShapeSet, scene_to_draw
from viewer.library.solving import require_algorithm
from viewer.processes import SHOWING, start_copy
from viewer.scene import Settings
from viewer.scene.sphere import Covered


def show(shapes: ShapeSet, algorithm: str | OwnAlgorithm = "peel") -> None:
    """Open the window on a copy of the shapes, ready to play the algorithm. It returns at once."""
    require_algorithm(algorithm)
    scene = one_group(scene_to_draw(shapes).centred())
    if scene.geography and not scene.geography.mapped:
        raise Covered
    if problem := system.window_problem():
        raise RuntimeError(problem)
    loaded = Loaded(scene, Settings(algorithm) if isinstance(algorithm, str) else Settings())
    program = None if isinstance(algorithm, str) else Program.of_function(algorithm)
    message = pickle.dumps((loaded, program, Path.cwd()), pickle.HIGHEST_PROTOCOL)
    # In a session of its own, so that interrupting the notebook does not close it.
    process = start_copy(SHOWING, stdout=subprocess.DEVNULL, start_new_session=True)
    assert process.stdin
    with process.stdin:
        process.stdin.write(message)
    threading.Thread(target=process.wait, daemon=True).start()
