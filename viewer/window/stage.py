"""The stage: the picture, and whichever panels the user or the lesson's page has chosen."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QWidget

from viewer.files import Loaded
from viewer.files.examples import EXAMPLES, example
from viewer.render import slide
from viewer.render.panels import cards
from viewer.render.panels.page import MARGIN, page_height
from viewer.views.panels import Panel
from viewer.window.lessons.course import Course
from viewer.window.lessons.page import PageButtons, PageText, Task
from viewer.window.panels.busy import Busy
from viewer.window.panels.cards import Card
from viewer.window.panels.header import Header
from viewer.window.panels.knobs import EpsKnob, GraphKnob, PsiKnob, ShapeKnob, StepKnob
from viewer.window.panels.predict import PredictBar
from viewer.window.toolbar import Transport
from viewer.window.widgets import Button, column, holding, row

ZOOM_NOTCHES = 50  # the zoom moves by fiftieths, since restyling at every pixel of a resize is slow
PRESENTED_SIDE = 305  # leaves the picture half of the screen
RIGHT_MARGIN = 8  # of a lesson page, in pixels at any zoom


class Stage(QWidget):
    """A lesson, and Present, are magnified to fill it. A lesson has no frames round its panels."""

    def __init__(self, course: Course, header: Header, transport: Transport) -> None:
        super().__init__()
        self.setObjectName("stage")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self.course, self.staging, self.player = course, course.staging, course.player
        self.appearance, canvas = course.editor.canvas.appearance, course.editor.canvas
        self.header, self.transport, self.predict = header, transport, PredictBar(course.quiz)
        self.text, self.task = PageText(self.appearance, course), Task(self.appearance, course)
        self.narration = Card(self.appearance, cards.narration)
        self.cards = {panel: Card(self.appearance, paint) for panel, paint in cards.CARDS.items()}
        self.slider, self.buttons = StepKnob(self.player), PageButtons(course)
        self.knobs = {
            Panel.GRAPH: GraphKnob(self.staging, course.document),
            Panel.EPS: EpsKnob(course.director),
            Panel.PSI: PsiKnob(course.director),
            Panel.SHAPE: ShapeKnob(course.document),
        }
        self.offer = Button("Try a crowded scene", self._take_offer)
        self._results: tuple[QWidget | None, QWidget | None] = None, None
        self._is_slider, self._arranged = False, object()
        self._nest(canvas)
        self.player.changed.connect(self._follow)
        self.player.moved.connect(self._animate)
        self.staging.changed.connect(self._follow)
        for signal in (course.changed, course.director.changed, self.appearance.changed):
            signal.connect(self._arrange)
        header.busy.toggled.connect(self._arrange)

    @property
    def bare(self) -> bool:
        """Whether the tools are put away, as for an audience."""
        return self.appearance.presenting or bool(self.course.page and not self.course.editing)

    def show_results(self, side: QWidget | None, below: QWidget | None) -> None:
        """Put these beside and below the canvas, in place of the steps. Two Nones undo it."""
        for old in filter(None, self._results):
            old.hide()
        self._results = side, below
        if side:
            self._middle.addWidget(side)
        if below:
            self._left.addWidget(below)
        for new in filter(None, self._results):
            new.show()
        self._arrange()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _nest(self, canvas: QWidget) -> None:
        self.picture = holding(column(self.header, (canvas, 1), spacing=0), "card", (2, 1, 2, 3))
        self._progress = holding(row(Busy(*self.header.busy.workers)), "card", (8, 2, 8, 2))
        self._progress.setParent(self.picture)  # it floats, so that nothing moves for it
        self.offer.setParent(self.picture)
        self.offer.setProperty("primary", True)
        self._cards = column(self.task, *self.cards.values())
        self.side = holding(self._cards)
        self._left = column((self.picture, 1), self.predict, self.narration)
        self._middle = row((self._left, 1), self.side, spacing=8)
        knobs = ((knob, 2) for knob in self.knobs.values())
        self._controls = row((self.transport, 4), (self.slider, 4), *knobs, (None, 0), self.buttons)
        self.footer = holding(self._controls, "footer")
        self._all = column(self.text, (self._middle, 1), self.footer)
        self.setLayout(self._all)
        self._all.setSizeConstraint(self._all.SizeConstraint.SetNoConstraint)

    def _follow(self) -> None:
        if story := self.player.story:
            self._is_slider = story.is_slider
        frame = self.staging.shown(self.player.frame, self.player.scene)
        self.offer.setVisible(bool(frame.offer) and not self.course.page)
        if Panel.REASON not in self.staging.panels:
            frame = frame.saying(reason="")
        for card in (self.narration, *self.cards.values()):
            card.display(frame)
        self._animate()
        self._arrange()

    def _animate(self) -> None:
        player = self.player
        frame = self.staging.shown(player.frame, player.scene)
        moving = self.staging.staged(player.transition, player.scene).cards(frame)
        for card in self.cards.values():
            card.animate(moving)

    def _take_offer(self) -> None:
        """Open the example that shows this step better, in the same view."""
        name, director = self.player.frame.offer, self.course.director
        view = director.view

        def opened(loaded: Loaded) -> None:
            director.document.open(loaded, EXAMPLES[name][0])
            director.look(view)

        self.course.files.make(partial(example, name), opened)

    def _arrange(self) -> None:
        course, appearance = self.course, self.appearance
        state = (
            (course.page, course.editing, course.director.entry.knobs, self._is_slider),
            (self.staging.panels, self._results, self.header.busy.isHidden()),
            (self.size(), appearance.presenting, appearance.zoom),
        )
        if state != self._arranged:
            self._arranged = state
            appearance.magnify(self._zoom())
            self._choose_parts()
            self._measure()

    def _zoom(self) -> float:
        if not (self.course.page or self.appearance.presenting):
            return 1
        size = slide.PAGE_SIZE
        fit = min(self.width() / size.width(), self.height() / size.height())
        return max(int(fit * ZOOM_NOTCHES) / ZOOM_NOTCHES, 0.6)

    def _choose_parts(self) -> None:
        page, bare = self.course.page, self.bare
        panels = frozenset() if any(self._results) else self.staging.panels
        if not page:
            panels |= self.course.director.entry.knobs
        asks, shares = (
            bool(page and (page.question or page.challenge)),
            cards.card_shares(panels),
        )
        stepped = Panel.STEPS in panels
        few_steps = page and page.markdown and (page.step, page.until) != (1, -1)
        slid = self._is_slider or bool(few_steps and not self.course.editing)
        shown: dict[QWidget, object] = {
            self.text: page,
            self.header: not bare,
            self._progress: bare and not self.header.busy.isHidden(),
            self.narration: not page and Panel.NARRATION in panels,
            self.side: asks or shares,
            self.task: asks,
            self.transport: stepped and not slid,
            self.slider: stepped and slid,
            self.buttons: page,
            self.footer: not any(self._results),
        }
        shown |= {knob: panel in panels for panel, knob in self.knobs.items()}
        shown |= {card: panel in shares for panel, card in self.cards.items()}
        for widget, visible in shown.items():
            widget.setVisible(bool(visible))
        self._cards.setStretchFactor(self.task, slide.task_share(page) if page else 0)
        for panel, card in self.cards.items():
            card.framed = not page
            self._cards.setStretchFactor(card, shares.get(panel, 0))
        self._controls.setStretch(self._controls.count() - 2, int(not stepped))
        self.transport.set_brief(bool(page))

    def _measure(self) -> None:
        page, px, width = self.course.page, self.appearance.px, self.width() / self.appearance.zoom
        side = PRESENTED_SIDE if self.appearance.presenting else min(max(0.3 * width, 370), 500)
        self.side.setFixedWidth(px(slide.SIDE if page else side))
        text_width = (self.width() - RIGHT_MARGIN) / self.appearance.zoom
        self.text.setFixedHeight(px(page_height(page, text_width)) if page else 0)
        self.narration.setFixedHeight(px(cards.NARRATION_HEIGHT + (16 if width < 1300 else 0)))
        self.header.setFixedHeight(px(32))
        self._progress.setGeometry(px(10), px(32), px(470), px(36))
        self.offer.setGeometry(px(12), px(98), px(170), px(32))
        self.footer.setFixedHeight(px(slide.FOOTER if page else 44))
        self.buttons.setFixedWidth(px(470))
        self._all.setContentsMargins(*((0, 0, RIGHT_MARGIN, 0) if page else (8, 6, 8, 2)))
        self._controls.setContentsMargins(px(MARGIN) if page else 0, 0, 0, 0)
        for layout in (self._all, self._cards):
            layout.setSpacing(0 if page else 8)
        if self.property("lesson") != bool(page):
            for widget in (self, self.picture):
                widget.setProperty("lesson", bool(page))
                widget.style().polish(widget)
