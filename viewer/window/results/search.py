"""The search for the regions of the open scene, whose list grows while it runs."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import Any

from PySide6.QtCore import QObject, Signal

from algorithms.progress import Cancelled, report, within
from algorithms.steps import Options
from viewer.errors import FileError
from viewer.files.rows.checks import warnings_about
from viewer.files.rows.grouping import all_groups, differ_only_in_group
from viewer.scene import Scene
from viewer.scene.regions import USUAL_COUNT, Region, find_regions, regions_shown
from viewer.scene.warnings import SceneWarning
from viewer.window.models.runner import RESULTS, Runner
from viewer.window.models.worker import Worker, message_of


class _Search:
    """A search that can be resumed later, by one thread at a time."""

    def __init__(self, scene: Scene, run: dict[str, Any]) -> None:
        self.scene, self.run, self.wanted = scene, run, 0  # the scene may show any of its groups
        self.found: list[Region] = []
        self.warnings: tuple[SceneWarning, ...] = ()  # about those regions
        self.is_complete = False  # no other disks touch
        self._iterator: Iterator[Region] | None = None

    @property
    def is_enough(self) -> bool:
        return self.is_complete or len(self.found) >= self.wanted

    def go_on(self) -> None:
        """Find regions up to `wanted`. After a failure or cancel, restart and skip known ones."""
        options = Options(self.run["eps"], self.run["seed"])
        more, self._iterator = self._iterator, None
        more = more or find_regions(
            all_groups(self.scene), self.run["algorithm"], options, self.run["separate"]
        )
        while not self.is_enough:
            done = len(self.found)
            with within(f"Finding region {done + 1} of {self.wanted}", done / self.wanted or None):
                region = next(more, None)
            self.is_complete = region is None
            if region and region.number > len(self.found):
                self.found.append(region)
        self._iterator = more
        results = [region.result for region in self.found]
        self.warnings = warnings_about(all_groups(self.scene), results)


class RegionSearch(QObject):
    """Starts again whenever the scene or the settings change while the results are on screen."""

    changed = Signal()  # the regions, or whether more are coming
    chose = Signal()
    finished = Signal()  # all that were asked for have been found

    def __init__(self, parent: QObject, runner: Runner) -> None:
        super().__init__(parent)
        self.runner, self.document, self.worker = runner, runner.document, Worker(self)
        self.regions: tuple[Region, ...] = ()
        self.chosen: Region | None = None
        self.count, self.separate = USUAL_COUNT, False
        self.stopped = ""  # why the search ended early
        self._search = _Search(self.document.scene, self.run)
        runner.changed.connect(self._follow)
        self.worker.progressed.connect(self._collect)

    @property
    def scene(self) -> Scene:
        """The scene that was searched. If it has groups, the regions index `all_groups(scene)`."""
        return self._search.scene

    @property
    def visible(self) -> Sequence[Region]:
        """The regions of the group on screen, indexed as in the scene on screen."""
        return _visible(self.scene, self.regions) if self.regions else ()

    @property
    def chosen_number(self) -> int | None:
        return self.chosen.number if self.chosen else None

    @property
    def is_settled(self) -> bool:
        """False in the middle of a drag, when the search waits."""
        return self.scene is self.document.version.scene

    @property
    def warnings(self) -> tuple[SceneWarning, ...]:
        return self._search.warnings

    @property
    def is_shown(self) -> bool:
        return self.runner.view == RESULTS

    @property
    def is_running(self) -> bool:
        return self.worker.job is not None

    @property
    def run(self) -> dict[str, Any]:
        """The search's keyword arguments. It always uses the provable sizes."""
        settings = self.runner.settings
        return {
            "algorithm": settings.algorithm,
            "eps": settings.eps,
            "seed": settings.seed,
            "separate": self.separate,
        }

    def outcome(self) -> Callable[[], tuple[Region, ...]]:
        """Returns a function for a worker, which waits for the search and returns its regions."""
        job, search, count = self.worker.job, self._search, self.count

        def awaited() -> tuple[Region, ...]:
            while job and job.is_alive():
                report(*job.progress)
                job.join(0.05)
            if job and job.error and len(search.found) < count:
                raise FileError("The search for the regions was cut short, so nothing was written.")
            return tuple(search.found[:count])

        return awaited

    def choose(self, region: Region | None) -> None:
        self.chosen = region
        self.chose.emit()

    def ask_for(self, count: int) -> None:
        self.count = count
        self.go_on()

    def keep_separate(self, separate: bool) -> None:
        self.separate = separate
        self._follow()

    def go_on(self) -> None:
        search, self.stopped = self._search, ""
        search.wanted = self.count
        if self.is_shown and self.is_settled and not (search.is_enough or self.is_running):
            self.worker.submit("Finding the regions", search.go_on, self._finished, self._failed)
        self._collect()
        self.changed.emit()

    def _follow(self) -> None:
        scene = self.document.scene
        if scene is not self.scene and differ_only_in_group(scene, self.scene):
            self._search.scene = scene
            if self.chosen and self.chosen.group != scene.filters.group:
                self.chosen = None
        is_outdated = (self.scene, self._search.run) != (scene, self.run)
        if is_outdated or (self.is_running and not self.is_shown):
            self._search = _Search(scene, self.run)
            self.regions, self.chosen, self.stopped = (), None, ""
            self.worker.drop()
        if self.stopped:
            self.changed.emit()
        else:
            self.go_on()

    def _collect(self) -> None:
        regions = tuple(self._search.found[: self.count])
        if regions != self.regions:
            self.regions, self.chosen = regions, self.chosen if self.chosen in regions else None
            self.changed.emit()

    def _finished(self, _: None) -> None:
        self.go_on()  # more may have been asked for at the last moment
        if not self.is_running:
            self.finished.emit()

    def _failed(self, error: Exception) -> None:
        self.stopped = "Stopped." if isinstance(error, Cancelled) else message_of(error)
        self.changed.emit()


@lru_cache(1)
def _visible(scene: Scene, regions: tuple[Region, ...]) -> Sequence[Region]:
    return regions_shown(scene, all_groups(scene), regions)
