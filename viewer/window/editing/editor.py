"""Editing by mouse and by keys: hands the pointer to the tool, and shows what is under it."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QApplication

from algorithms.arrays import Ints
from viewer.errors import FileError
from viewer.files.formats.scenefile import is_scene
from viewer.render.canvas.overlay import Aim, Hover
from viewer.scene import Scene
from viewer.scene.figures import Columns
from viewer.views.sketch import MAX_COUNTED
from viewer.window.editing import clipboard, pointing, tools
from viewer.window.editing.brush import SPRAY_MS
from viewer.window.editing.canvas import Canvas, Pointer
from viewer.window.editing.tools import TOOLS, Gesture, ToolContext
from viewer.window.editing.values import ValuesDialog
from viewer.window.models.document import NOTHING
from viewer.window.models.quiz import Quiz
from viewer.window.models.runner import Runner
from viewer.window.widgets import tell

NUDGE_PIXELS = 8


class Editor(QObject):
    tool_changed = Signal()

    def __init__(self, runner: Runner, canvas: Canvas, quiz: Quiz) -> None:
        super().__init__(runner)
        self.runner, self.document = runner, runner.document
        self.canvas, self.quiz = canvas, quiz
        self.context, self.tool = ToolContext(runner, canvas), "Draw"
        self._gesture: Gesture | None = None
        self._visited = -1
        self._spray_timer = QTimer(self)
        self._spray_timer.timeout.connect(self._spray_again)
        self.canvas.pressed.connect(self._press)
        self.canvas.dragged.connect(self._drag)
        self.canvas.interrupted.connect(self.end_gesture)
        self.canvas.hovered.connect(self._hover)
        self.canvas.double_clicked.connect(self._double_click)
        self.document.selected.connect(self.show_selection)
        self.document.edited.connect(self._drop_gesture)
        self.document.opened.connect(self._opened)

    @property
    def hovered(self) -> int | None:
        hover = self.canvas.overlay.hover
        return hover.disk if hover else None

    @property
    def _shows_scene(self) -> bool:
        """Whether the canvas shows the document's own shapes, at their true positions."""
        return self.canvas.shown is self.document.scene and self.canvas.placed.shapes is not None

    @property
    def _click_picks(self) -> bool:
        """Whether a click on a disk chooses it, for a question or for the view."""
        return bool(self.quiz.question or self.runner.takes_query)

    @property
    def _can_edit(self) -> bool:
        """Whether a press goes to the tool."""
        return self._shows_scene and not self._click_picks

    def use(self, tool: str) -> None:
        self.end_gesture()
        self.tool = tool
        self.context.brush.setVisible(tool == "Spray")
        self.canvas.mark(aim=Aim())
        if self.canvas.overlay.pointer:
            self._hover(self.canvas.pointer)
        self.tool_changed.emit()

    def choose_tool(self, tool: str) -> None:
        """As `use`, but show the tool's hint even if the pointer is off the canvas."""
        self.use(tool)
        if self._can_edit and not self.canvas.overlay.pointer:
            self.canvas.mark(aim=Aim(pointing.hint(self.context, tool)))

    def end_gesture(self) -> None:
        """End any drag as if the button had been released, which keeps what it has drawn."""
        self._drag(replace(self.canvas.pointer, released=True))

    def show_selection(self) -> None:
        if self.canvas.shown is self.document.scene:
            self.canvas.mark(selection=self.document.selection)

    def escape(self) -> bool:
        """Abandon the drag, or else the selection. Returns whether there was one."""
        if self._gesture:
            self._drop_gesture()
            self.document.revert()
            return True
        anything = len(self.document.selection) > 0
        self.document.select(NOTHING)
        self.canvas.mark(hover=None)
        return anything

    def select_all(self) -> None:
        self.document.select(np.arange(len(self.document.scene)))

    def select_hovered(self) -> None:
        hit = self.context.select_target(self.canvas.pointer) if self._shows_scene else None
        if hit and hit.disk not in self.document.selection:
            self.document.select(np.array([hit.disk]))

    def visit(self, direction: int) -> None:
        """Point at the next disk in view, from left to right."""
        disks = self.document.scene.disks
        visible = self.canvas.view.visible(disks)
        if len(visible):
            order = visible[np.argsort(disks.x[visible], kind="stable")]
            here = np.flatnonzero(order == self._visited)
            self._visited = int(order[(here[0] + direction) % len(order) if len(here) else 0])
            self.canvas.mark(pointer=None)
            self._point_at(self._visited)

    def pick(self) -> None:
        """Choose the hovered disk, as a click would."""
        disk, question = self.hovered, self.quiz.question
        if disk is None:
            return
        if self.runner.takes_query:
            self.runner.click(disk)
        elif question and question.single:
            self.document.select(np.array([disk]))
        else:
            self.document.select(np.setxor1d(self.document.selection, [disk]))

    def delete(self) -> None:
        self._edit_selection(Scene.without)

    def copy(self) -> None:
        self.end_gesture()
        if len(held := self.document.selection):
            QApplication.clipboard().setText(clipboard.as_text(self.document.scene, held))

    def cut(self) -> None:
        self.copy()
        self.delete()

    def paste(self, otherwise: Callable[[], object]) -> None:
        """Paste copied shapes. If the clipboard holds anything else, call `otherwise`."""
        self.end_gesture()
        text, scene = QApplication.clipboard().text(), self.document.scene
        if not is_scene([text]):
            otherwise()
            return
        try:
            more = clipboard.pasted(scene, text, self.canvas.view, self.canvas.overlay.pointer)
        except (FileError, ValueError) as error:
            tell(self.canvas, f"That cannot be pasted: {error}.")
            return
        self.document.edit(more, np.arange(len(scene), len(more)))
        if not len(scene) and len(self.canvas.view.visible(more.disks)) < len(more):
            self.canvas.fit(scene=more)

    def reset_labels(self) -> None:
        self._edit_selection(
            lambda scene, held: scene.with_label_places(dict.fromkeys(held.tolist()))
        )

    def duplicate(self) -> None:
        self._edit_selection(lambda scene, held: scene.copied(held, *self._nudged_columns(2, -2)))

    def nudge(self, dx: int, dy: int) -> None:
        self._edit_selection(lambda scene, held: scene.moved(held, *self._nudged_columns(dx, dy)))

    def add(self) -> None:
        self.end_gesture()
        view, scene = self.canvas.view, self.document.scene
        more = scene.added(*self.context.new_shape(Pointer(0, 0, view.x, view.y)))
        self._open_values_dialog(scene.kind.noun.fill("Add {a_disk}"), more, len(scene))

    def type_values(self) -> None:
        self.end_gesture()
        selection = self.document.selection
        disk = int(selection[0]) if len(selection) == 1 else self.hovered
        if disk is None:
            advice = "Select one {disk} first, and then type its values."
            tell(self.canvas, self.document.scene.kind.noun.fill(advice))
        else:
            self._open_values_dialog("Type values", self.document.scene, disk)

    def _nudged_columns(self, dx: int, dy: int) -> Columns:
        disks, step = self.document.scene.disks, NUDGE_PIXELS / self.canvas.view.scale
        return disks.shifted(self.document.selection, dx * step, dy * (disks.lane or step))

    def _open_values_dialog(self, title: str, scene: Scene, disk: int) -> None:
        dialog = ValuesDialog(self.canvas.window(), title, scene, disk)
        version = self.document.version

        def apply() -> None:
            if self.document.version is version:
                self.document.edit(dialog.scene, np.array([disk]))
            else:
                tell(self.canvas, "The scene has changed meanwhile, so that edit was not made.")

        dialog.accepted.connect(apply)
        dialog.open()

    def _edit_selection(self, edit: Callable[[Scene, Ints], Scene]) -> None:
        """Apply `edit` to the selected shapes. Any shapes that it adds become the selection."""
        self.end_gesture()
        scene, held = self.document.scene, self.document.selection
        if not len(held):
            return
        try:
            after = edit(scene, held)
        except ValueError as error:
            tell(self.canvas, f"That cannot be done: {error}.")
        else:
            added = np.arange(len(scene), len(after))
            self.document.edit(after, held if len(after) == len(scene) else added)

    def _press(self, at: Pointer) -> None:
        question = self.quiz.question
        if self.runner.takes_query and not (self.canvas.placed.shapes or question):
            if (disk := self.canvas.placed.shape_at(at.px, at.py)) is not None:
                self.runner.click(disk)
        elif not self._shows_scene:
            self._begin(tools.pan, at)
        elif question and not question.single:
            self._begin(tools.choose, at)
        elif self.runner.entry.on_drag:
            self._begin(tools.move_query, at)
        elif self._click_picks:
            self._hover(at)
            self.pick()
        else:
            self._begin(TOOLS[self.tool].gesture, at)

    def _begin(self, tool: Callable[[ToolContext, Pointer], Gesture], at: Pointer) -> None:
        aim = self.canvas.overlay.aim
        self.canvas.mark(hover=None, aim=replace(aim, rim=None, label=None))
        self._gesture = tool(self.context, at)
        if tool is tools.spray:
            self._spray_timer.start(SPRAY_MS)
        self._drag(None)

    def _spray_again(self) -> None:
        self._drag(replace(self.canvas.pointer, tick=True))

    def _drag(self, at: Pointer | None) -> None:
        """Send the gesture its next pointer; None starts it."""
        if self._gesture is None:
            return
        gesture, self._gesture = self._gesture, None  # so that its own edit does not end it
        try:
            next(gesture) if at is None else gesture.send(at)
        except StopIteration:
            self._drop_gesture()
        except ValueError as error:
            self._drop_gesture()
            self.document.revert()
            tell(self.canvas, f"That cannot be done: {error}.")
        else:
            self._gesture = gesture
            self._follow_edit()

    def _follow_edit(self) -> None:
        """Show the dragged disk's edges, where the scene is too large to show all of them."""
        document = self.document
        if document.scene is document.version.scene or self.runner.player.frame.layer("numbers"):
            return
        if self.tool == "Draw" and len(document.scene) > len(document.version.scene):
            self._point_at(len(document.scene) - 1)
        elif self.tool in ("Draw", "Select") and len(document.selection):
            self._point_at(int(document.selection[0]))

    def _opened(self) -> None:
        """A large scene opens with the Pan tool, so that a stray drag does not add to it."""
        self._drop_gesture()
        self.context.last_sized = None
        self.use("Pan" if len(self.document.scene) > MAX_COUNTED else "Draw")

    def _drop_gesture(self) -> None:
        if self._gesture:
            self._gesture.close()
        self._gesture = None
        self._spray_timer.stop()
        self.canvas.mark(aim=Aim(brush=self.canvas.overlay.aim.brush))

    def _double_click(self, at: Pointer) -> None:
        editing = self.tool in ("Draw", "Select") and self._can_edit
        if editing and not (at.shift or at.ctrl) and (hit := self.context.select_target(at)):
            self._open_values_dialog("Type values", self.document.scene, hit.disk)
        else:
            self._press(at)

    def _hover(self, at: Pointer) -> None:
        aim, cursor, hit = Aim(), Qt.CursorShape.ArrowCursor, None
        if self.canvas.view.rect.contains(at.px, at.py):
            if self._can_edit:
                aim, cursor, hit = pointing.aim(self.context, self.tool, at)
            elif (hit := self.context.hit(at)) and self._click_picks:
                cursor = Qt.CursorShape.PointingHandCursor
        self._point_at(hit.disk if hit else None)
        self.canvas.mark(aim=aim)
        self.canvas.viewport().setCursor(cursor)

    def _point_at(self, disk: int | None) -> None:
        scene = self.document.scene
        if disk is None or not self._shows_scene:
            self.canvas.mark(hover=None)
        elif disk != self.hovered:
            # Hide the neighbours if they would reveal an answer, or look like the estimator's list.
            secret = self.quiz.predicting or self.runner.takes_query
            hover = Hover(disk, None if secret else self.runner.neighbours(disk))
            self.canvas.mark(hover=hover)
            self.canvas.setAccessibleDescription(", ".join(hover.lines(scene)))
