"""Playing a page without a window: its scene and its frames."""

from dataclasses import dataclass, replace

from viewer.lessons.lesson import Lesson, Page
from viewer.scene import Scene, Settings
from viewer.scene.figures import Kind
from viewer.views.facts import SceneFacts
from viewer.views.panels import with_panels
from viewer.views.story import Query, Story
from viewer.views.table import RUN, VIEWS


@dataclass(frozen=True, eq=False)
class PlayedPage:
    """The frames of `story` hold only what the page shows. `steps` are those to walk."""

    page: Page
    facts: SceneFacts
    story: Story
    steps: range

    @property
    def scene(self) -> Scene:
        return self.facts.scene

    def caption(self, step: int) -> str:
        return self.page.caption(self.steps, step)


def with_view(page: Page, view: str, settings: Settings, query: Query) -> Page:
    """A copy of the page with this view, settings and query. Its scene and text are unchanged."""
    view = view if view in VIEWS else RUN
    return replace(
        page,
        algorithm=settings.algorithm,
        eps=float(settings.eps),
        seed=settings.seed,
        psi=query.psi if VIEWS[view].on_click else settings.psi,
        samples=settings.samples,
        draws_per_disk=settings.draws_per_disk,
        provable=settings.provable,
        view=view,
        disk=query.disk,
    )


def play(lesson: Lesson, page: Page, kind: Kind | None = None) -> PlayedPage:
    """Compute the page's story (slow). Raises ValueError if the view has nothing to show."""
    scene = lesson.scene_of(page).scene
    facts = SceneFacts(scene.recast(kind or scene.kind))
    story = VIEWS[page.view].build(facts, page.settings, Query(page.disk, page.psi)).finished()
    story = story.with_frames(lambda f: with_panels(f, facts.scene, page.panels, page.graph))
    return PlayedPage(page, facts, story, page.steps(len(story), story.start))
