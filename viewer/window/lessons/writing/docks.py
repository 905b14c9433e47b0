"""The editor's two parts around the stage: the forms at its side, and the pages below."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import (
    QDockWidget,
    QFrame,
    QLayout,
    QMainWindow,
    QScrollArea,
    QTabWidget,
    QWidget,
)

from viewer.lessons import Lesson, Page
from viewer.lessons.faults import in_words, page_faults
from viewer.lessons.texts import names_quoted
from viewer.lessons.values import explained
from viewer.marks import Frame, Role
from viewer.render.panels.page import HEADING_HEIGHT, TOP
from viewer.views.panels import Panel, marks_in
from viewer.window.appearance import restyle
from viewer.window.lessons.writing.askforms import challenge_form, question_form
from viewer.window.lessons.writing.author import Author
from viewer.window.lessons.writing.capture import captured
from viewer.window.lessons.writing.fields import Form, line
from viewer.window.lessons.writing.showform import ShowForm
from viewer.window.lessons.writing.strip import PageList
from viewer.window.lessons.writing.textform import TextForm
from viewer.window.lessons.writing.thumbnails import Thumbnails
from viewer.window.widgets import Button, Line, column, holding, prose, row

FORMS_WIDTH, TRANSPORT_HEIGHT = 370, 44
_WINDOW_KEYS = {Qt.Key.Key_Escape, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown}


class _Dock(QDockWidget):
    """Shown while a lesson is edited. Plain keys in it do not trigger the window's shortcuts."""

    def __init__(self, author: Author, layout: QLayout, margins: tuple[int, int, int, int]) -> None:
        super().__init__()
        self.author = author
        self.setFeatures(QDockWidget.DockWidgetFeature.NoDockWidgetFeatures)
        self.setTitleBarWidget(QWidget())
        self.toggleViewAction().setVisible(False)
        self.setWidget(holding(layout, margins=margins))
        author.changed.connect(self._update_visibility)
        self.hide()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            commanding = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier
            function_key = Qt.Key.Key_F1 <= event.key() <= Qt.Key.Key_F35
            if not (event.modifiers() & commanding or function_key or event.key() in _WINDOW_KEYS):
                event.accept()
                return True
        return super().event(event)

    def _update_visibility(self) -> None:
        self.setVisible(self.author.course.editing)


class PageForms(_Dock):
    def __init__(self, author: Author) -> None:
        course, draft = author.course, author.draft
        super().__init__(author, layout := column(spacing=6), (2, 6, 8, 6))
        self.title, self.text = Form(), TextForm(self._values)
        self.show_form = ShowForm(lambda: captured(course, draft.page))
        self.forms: dict[str, Form] = {
            "Text": self.text,
            "Show": self.show_form,
            "Question": question_form(self._values, lambda: course.document.selection.tolist()),
            "Challenge": challenge_form(self._values),
        }
        self.title.add(
            "title",
            "Lesson",
            line("Its title"),
            Button("Save", lambda: author.files.save()),
            Button("Close", course.leave),
        )
        self.tabs, self.remark, self._refusal = QTabWidget(), prose(name="warning"), ""
        self.remark.setFixedHeight(3 * self.fontMetrics().lineSpacing() + 4)
        self.remark.setAlignment(Qt.AlignmentFlag.AlignTop)
        for name, form in self.forms.items():
            self.tabs.addTab(_scrolling(form), name)
            form.edited.connect(author.revise)
            form.refused.connect(self._show_refusal)
        layout.addLayout(column(self.title, (self.tabs, 1), self.remark, spacing=6))
        self.setFixedWidth(FORMS_WIDTH)
        self.title.edited.connect(self._retitle)
        for signal in draft.turned, draft.revised:
            signal.connect(self._follow)
        course.player.changed.connect(self._update_remark)
        course.changed.connect(self._follow_noun)
        author.page_added.connect(self.begin_typing)
        author.presenter.appearance.changed.connect(self._restyle)
        self._follow_noun()
        self._restyle()

    def begin_typing(self, heading: bool = True) -> None:
        if self.isVisible():
            self.tabs.setCurrentIndex(0)
            (self.text.heading if heading else self.text.text).setFocus()

    def _restyle(self) -> None:
        """Qt's own outlines vanish in the dark theme."""
        theme = self.author.presenter.appearance.theme
        sheet = f"""
        QLineEdit, TextBox {{ border: 1px solid {theme.border}; border-radius: 3px; padding: 2px; }}
        QLineEdit:focus, TextBox:focus {{ border-color: {theme.of(Role.ACTIVE)}; }}
        QCheckBox::indicator:unchecked {{ border: 1px solid {theme.of(Role.FADED)}; }}
        """
        restyle(self, sheet)

    def _follow_noun(self) -> None:
        self.show_form.set_noun(self.author.course.document.scene.kind.noun)

    def _values(self) -> Mapping[str, str]:
        player = self.author.course.player
        return explained(player.frame.values, player.scene.kind.noun)

    def _retitle(self, lesson: Lesson) -> None:
        self.author.draft.retitle(lesson.title)

    def _follow(self) -> None:
        draft = self.author.draft
        self.title.display(draft.lesson)
        self.show_form.offer_scenes(draft.lesson)
        for form in self.forms.values():
            form.display(draft.page)
        self._show_refusal("")

    def _show_refusal(self, why: str) -> None:
        self._refusal = why
        self._update_remark()

    def _update_remark(self) -> None:
        """Show the first of: a refused edit, a fault of the page, something it cannot show."""
        draft, course = self.author.draft, self.author.course
        if not course.editing:
            return
        remarks = [
            self._refusal,
            *(f"⚠ {in_words(fault)}" for fault in page_faults(draft.lesson, draft.page)),
        ]
        if course.player.story:
            unknown = sorted(names_quoted(draft.page) - set(course.player.frame.values))
            remarks += [f"This step has no value called “{name}”." for name in unknown]
            remarks.append(_optimum_warning(draft.page, course.player.frame))
        self.remark.setText(next(filter(None, remarks), ""))


class PageStrip(_Dock):
    """It has a `transport` of its own, since the stage has one only if the page does."""

    def __init__(self, author: Author, transport: QWidget) -> None:
        course, draft = author.course, author.draft
        super().__init__(author, layout := column(spacing=4), (8, 0, 2, 6))
        self.thumbnails = Thumbnails(draft, author.presenter.appearance)
        self.strip = PageList(draft, self.thumbnails)
        tip = "A new page with the scene, the run, the step and the framing (Ctrl+L)"
        add = Button("Add this view as a page", author.add_view, primary=True, tip=tip)
        tip = "Keep the page's words, and take all else from the stage"
        self.update_page = Button("Update this page", author.update_page, tip=tip)
        self.revert = Button("Revert", author.revert, tip="Put the stage back as the page has it")
        duplicate = Button("Duplicate", partial(author.keep_disks, draft.duplicate))
        delete = Button("Delete", partial(author.keep_disks, draft.delete))
        self.note = Line("muted")
        buttons = row(add, self.update_page, self.revert, (self.note, 1), duplicate, delete)
        layout.addLayout(column(transport, buttons, self.strip, spacing=4))
        transport.setFixedHeight(TRANSPORT_HEIGHT)
        self.widget().setFixedHeight(TRANSPORT_HEIGHT + self.strip.height() + 44)
        self.strip.page_asked.connect(author.turn_to)
        self.strip.move_asked.connect(self._move)
        self.strip.delete_asked.connect(delete.click)
        for signal in draft.turned, draft.revised:
            signal.connect(self.strip.follow)
        models = course, course.player, course.display_options, course.quiz
        for signal in *(model.changed for model in models), course.editor.canvas.navigated:
            signal.connect(self._show_difference)

    def _move(self, number: int) -> None:
        self.author.keep_disks(partial(self.author.draft.move_to, number))

    def _show_difference(self) -> None:
        differs = self.author.stage_differs
        self.update_page.setEnabled(differs)
        self.revert.setEnabled(differs)
        page = self.author.draft.number + 1
        self.note.setText(f"The stage differs from page {page}." if differs else "")


class EditorDocks(QObject):
    """Creates the docks when a draft is first opened, to keep startup fast."""

    forms: PageForms
    pages: PageStrip

    def __init__(
        self,
        window: QMainWindow,
        author: Author,
        page_text: QWidget,
        transport: Callable[[], QWidget],
    ) -> None:
        super().__init__(window)
        self.window, self.author, self.page_text = window, author, page_text
        self._transport = transport
        author.draft.opened.connect(self._make, Qt.ConnectionType.SingleShotConnection)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """A click on the page's text on the stage focuses the field that edits it."""
        if isinstance(event, QMouseEvent) and event.type() == QEvent.Type.MouseButtonRelease:
            heading_bottom = self.author.presenter.appearance.px(TOP + HEADING_HEIGHT)
            in_heading = event.position().y() < heading_bottom
            self.forms.begin_typing(in_heading and bool(self.author.draft.page.heading))
        return False

    def _make(self) -> None:
        window, areas = self.window, Qt.DockWidgetArea
        self.forms, self.pages = PageForms(self.author), PageStrip(self.author, self._transport())
        window.setCorner(Qt.Corner.BottomRightCorner, areas.RightDockWidgetArea)
        window.addDockWidget(areas.RightDockWidgetArea, self.forms)
        window.addDockWidget(areas.BottomDockWidgetArea, self.pages)
        self.page_text.installEventFilter(self)


def _scrolling(form: Form) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(holding(column(form), margins=(6, 6, 6, 6)))
    return area


def _optimum_warning(page: Page, frame: Frame) -> str:
    """A warning if the page has "The optimum" ticked but this step does not show it, else ""."""
    metered = Panel.METERS in page.panels and any(m.role == Role.OPTIMUM for m in frame.meters)
    if page.until or metered or Panel.OPTIMUM not in page.panels - marks_in(frame):
        return ""
    return (
        "This step does not mark the optimum. In a small scene, the last step of a run does, "
        "and so does Learn ▸ The problem ▸ The optimum, live."
    )
