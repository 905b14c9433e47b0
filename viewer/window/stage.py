"""The stage: the picture, and whichever panels the user or the lesson's page has chosen."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QWidget

from viewer.lessons import Page
from viewer.render import slide
from viewer.render.panels import cards
from viewer.render.panels.page import MARGIN, page_height
from viewer.views.panels import Panel, Panels
from viewer.window.lessons.course import Course
from viewer.window.lessons.page import PageButtons, PageText
from viewer.window.lessons.task import TaskCard
from viewer.window.models.runner import RESULTS
from viewer.window.panels.busy import Busy
from viewer.window.panels.cards import Card
from viewer.window.panels.knobs import ShapeKnob, StepKnob, eps_knob, graph_knob, psi_knob
from viewer.window.results.view import Results
from viewer.window.toolbar import Header, Transport
from viewer.window.widgets import column, holding, row

ZOOM_NOTCHES = 50  # the zoom moves by fiftieths, since restyling at every pixel of a resize is slow
PRESENTED_SIDE = 305  # leaves the picture half of the screen
ONE_SENTENCE, HEADLINE_BESIDE, REASON_BESIDE = 36, 104, 96  # heights of the narration
PREDICT_HEIGHT, PREDICT_STRETCH = 290, 130  # the card's greatest height, and its stretch
RIGHT_MARGIN = 8  # in pixels at any zoom


class Stage(QWidget):
    """In a lesson and in Present, its contents are magnified to fill it."""

    def __init__(
        self, course: Course, header: Header, transport: Transport, results: Results
    ) -> None:
        super().__init__()
        self.setObjectName("stage")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self.course, self.player = course, course.player
        self.display_options = course.display_options
        self.appearance, canvas = course.editor.canvas.appearance, course.editor.canvas
        self.header, self.transport, self.results = header, transport, results
        self.text, self.task = PageText(self.appearance, course), TaskCard(self.appearance, course)
        self.narration = Card(self.appearance, cards.narration, framed=False)
        self.cards = {
            panel: Card(self.appearance, paint, framed=False)
            for panel, paint in cards.CARDS.items()
        }
        self.slider, self.buttons = StepKnob(self.player), PageButtons(course)
        self.knobs = {
            Panel.GRAPH: graph_knob(self.display_options, course.document),
            Panel.EPS: eps_knob(course.runner),
            Panel.PSI: psi_knob(course.runner),
            Panel.SHAPE: ShapeKnob(course.document),
        }
        self._is_slider, self._arranged = False, object()
        self._placed_text: tuple[Page | None, bool] = None, False  # page, text beside picture
        self._lay_out(canvas)
        self.player.changed.connect(self._follow)
        self.player.moved.connect(self._animate)
        for signal in self.display_options.changed, course.quiz.changed, course.runner.changed:
            signal.connect(self._follow)
        for signal in course.changed, self.appearance.changed:
            signal.connect(self._arrange)
        header.busy.toggled.connect(self._arrange)

    @property
    def hides_toolbars(self) -> bool:
        return self.appearance.presenting or bool(self.course.page and not self.course.editing)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    @property
    def _shows_results(self) -> bool:
        return self.course.runner.view == RESULTS

    @property
    def _panels(self) -> Panels:
        """The panels to show: the page's, or the user's plus those the view or an error needs."""
        course, panels = self.course, self.display_options.panels
        if self._shows_results:
            return frozenset()
        if course.page:
            return panels
        words = {Panel.NARRATION, Panel.REASON} if course.runner.failed else set()
        return panels | words | course.runner.entry.knobs

    def _lay_out(self, canvas: QWidget) -> None:
        self.picture = holding(column(canvas))
        self._progress = holding(row(Busy(*self.header.busy.workers)), "card", (8, 2, 8, 2))
        self._progress.setParent(self.picture)  # floats, so showing it moves nothing
        self._cards = column(self.task, *self.cards.values(), (None, 0), spacing=0)
        self.side = holding(self._cards)
        self._left = column((self.picture, 1), self.narration, self.results.below, spacing=0)
        self._middle = row((self._left, 1), self.side, self.results.side, spacing=0)
        knobs = ((knob, 2) for knob in self.knobs.values())
        self._controls = row((self.transport, 4), (self.slider, 4), *knobs, (None, 0), self.buttons)
        self.footer = holding(self._controls, "footer")
        self._all = column(
            self.text, (self._middle, 1), self.footer, spacing=0, margins=(0, 0, RIGHT_MARGIN, 0)
        )
        self.setLayout(self._all)
        self._all.setSizeConstraint(self._all.SizeConstraint.SetNoConstraint)

    def _follow(self) -> None:
        if story := self.player.story:
            self._is_slider = story.is_slider
        frame = self.display_options.shown_frame(self.player.frame, self.player.scene)
        self.narration.display(frame if Panel.REASON in self._panels else frame.saying(reason=""))
        for card in self.cards.values():
            card.display(frame)
        self._animate()
        self._arrange()

    def _animate(self) -> None:
        player = self.player
        frame = self.display_options.shown_frame(player.frame, player.scene)
        moving = self.display_options.shown_transition(player.transition, player.scene).cards(frame)
        for card in self.cards.values():
            card.animate(moving)

    def _has_text_beside(self) -> bool:
        """Whether text goes beside the picture. Cached per page, so no edit moves the picture."""
        page, story, scene = self.course.page, self.player.story, self.player.scene
        if page is None:
            return bool(cards.card_shares(self._panels))
        if story and page is not self._placed_text[0]:
            steps = page.steps(len(story), story.start)
            self._placed_text = page, slide.has_text_beside(page, scene, story, steps)
        return self._placed_text[1]

    def _arrange(self) -> None:
        course, appearance, beside = self.course, self.appearance, self._has_text_beside()
        state = (
            (course.page, course.editing, course.quiz.on, self._is_slider, beside),
            (self._panels, self._shows_results, self.header.busy.isHidden()),
            (self.size(), appearance.presenting, appearance.zoom),
        )
        if state != self._arranged:
            self._arranged = state
            appearance.magnify(self._zoom())
            self._place_text(beside)
            self._show_parts(beside)
            self._update_sizes(beside)

    def _place_text(self, beside: bool) -> None:
        for widget, home, at in (self.text, self._all, 0), (self.narration, self._left, 1):
            layout = self._cards if beside else home
            if layout.indexOf(widget) < 0:
                layout.insertWidget(0 if beside else at, widget)

    def _zoom(self) -> float:
        if not (self.course.page or self.appearance.presenting):
            return 1
        size = slide.PAGE_SIZE
        fit = min(self.width() / size.width(), self.height() / size.height())
        return max(int(fit * ZOOM_NOTCHES) / ZOOM_NOTCHES, 0.6)

    def _show_parts(self, beside: bool) -> None:
        page, panels = self.course.page, self._panels
        predicts = self.course.quiz.on
        has_task = predicts or bool(page and page.task)
        shares = cards.card_shares(panels)
        has_steps = Panel.STEPS in panels
        few_steps = page and page.markdown and (page.step, page.until) != (1, -1)
        as_slider = self._is_slider or bool(few_steps and not self.course.editing)
        shown: dict[QWidget, object] = {
            self.text: page,
            self._progress: self.hides_toolbars and not self.header.busy.isHidden(),
            self.narration: not (page or predicts) and Panel.NARRATION in panels,
            self.side: has_task or shares or beside,
            self.task: has_task,
            self.transport: has_steps and not as_slider,
            self.slider: has_steps and as_slider,
            self.buttons: page,
            self.footer: not self._shows_results,
            self.results.side: self._shows_results,
            self.results.below: self._shows_results,
        }
        shown |= {knob: panel in panels for panel, knob in self.knobs.items()}
        shown |= {card: panel in shares for panel, card in self.cards.items()}
        for widget, visible in shown.items():
            widget.setVisible(bool(visible))
        self._cards.setStretchFactor(
            self.task, slide.task_share(page) if page and not predicts else PREDICT_STRETCH
        )
        for panel, card in self.cards.items():
            self._cards.setStretchFactor(card, shares.get(panel, 0))
        self._cards.setStretch(self._cards.count() - 1, int(not (has_task or shares)))
        self._controls.setStretch(self._controls.count() - 2, int(not has_steps))
        self.transport.set_brief(bool(page))

    def _update_sizes(self, beside: bool) -> None:
        page, px, width = self.course.page, self.appearance.px, self.width() / self.appearance.zoom
        if page:
            side: float = slide.TEXT_SIDE if beside else slide.SIDE
            text_width = side if beside else width - RIGHT_MARGIN / self.appearance.zoom
            self.text.setFixedHeight(px(page_height(page, text_width)))
        else:
            side = (
                PRESENTED_SIDE if self.appearance.presenting else min(max(0.28 * width, 350), 500)
            )
        self.side.setFixedWidth(px(side))
        self.task.setMaximumHeight(self.height() if page and page.task else px(PREDICT_HEIGHT))
        self.narration.setFixedHeight(px(self._narration_height(beside, width)))
        self._progress.setGeometry(px(10), px(32), px(470), px(36))
        self.footer.setFixedHeight(px(slide.FOOTER if page else 44))
        self.buttons.setFixedWidth(px(470))
        self._controls.setContentsMargins(px(MARGIN if page else 12), 0, 0, 0)
        margin = RIGHT_MARGIN if self._shows_results else 0
        self._middle.setContentsMargins(margin, margin, 0, margin)
        for layout in self._middle, self._left:
            layout.setSpacing(margin)

    def _narration_height(self, beside: bool, width: float) -> int:
        has_reason = Panel.REASON in self._panels
        if beside:
            most = round(0.3 * self.height() / self.appearance.zoom)  # the cards need the rest
            return min(HEADLINE_BESIDE + (REASON_BESIDE if has_reason else 0), most)
        extra_line = 16 if width < 1000 else 0
        return cards.NARRATION_HEIGHT + extra_line if has_reason else ONE_SENTENCE
