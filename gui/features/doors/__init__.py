"""The way in: four doors, beside the close that is playing."""

from functools import partial
from typing import TYPE_CHECKING

from engine.words import say
from gui.controller import Controller
from gui.shell.window import Window

if TYPE_CHECKING:
    from gui.features.doors.panel import DoorsPanel
    from gui.widgets.cards import CardDialog

_DISMISSED = "doors_dismissed"  # in the settings


class Doors:
    """They stand in front of the blotter, which is empty until an order is sent, and then give it its place back."""

    def __init__(self, window: Window) -> None:
        self._window = window
        self.stories: CardDialog | None = None
        self._dock = window.add_panel("doors", "doors.title", self._make_panel, beside="blotter")
        entry = window.menus.add("help", "doors.title", self.show, "Ctrl+0", rank=0, needs="leave")
        window.services.greet = self._greet
        # A newcomer opens no menu, so the doors also stand in the bar itself.
        self.button = window.menuBar().addAction("")
        self.button.triggered.connect(entry.trigger)
        self._dock.closed.connect(self._dismiss)
        window.controller.commands.sent.connect(self._give_way_to_order)
        window.controller.run_changed.connect(self._put_away)
        window.controller.changed.connect(self._update_button)
        window.rebuilt.connect(self._update_button)
        self._update_button()

    def show(self) -> None:
        self._dock.bring_forward().doors["watch"].setFocus()

    def _greet(self) -> None:
        if not self._window.settings.get(_DISMISSED, False):
            self.show()

    def _make_panel(self, controller: Controller) -> "DoorsPanel":
        from gui.features.doors.panel import DoorsPanel

        actions = self._window.menus.actions
        doors = {
            "watch": self._offer_stories,
            "learn": actions["lesson.menu.list"].trigger,
            "trade": self._offer_tasks,
            "host": actions["hosting.host"].trigger,
        }
        return DoorsPanel(controller, doors, actions["worksheet.handout"].trigger)

    def _offer_tasks(self) -> None:
        if choose_task := self._window.services.choose_task:
            choose_task()

    def _offer_stories(self) -> None:
        from gui.widgets.cards import Card, CardDialog, CardGroup

        stories = self._window.services.stories
        if stories is None:
            return

        def watch(name: str) -> None:
            dialog.accept()
            stories.start(name, by_itself=True)

        cards = [Card(story.title, story.summary, partial(watch, story.name)) for story in stories.bundled()]
        group = CardGroup(say("doors.stories.heading"), cards)
        dialog = CardDialog(self._window, say("doors.watch.title"), [group], say("doors.stories.note"))
        self.stories = dialog
        dialog.open()

    def _give_way_to_order(self) -> None:
        if not self._dock.isHidden():
            self._dock.close()

    def _put_away(self) -> None:
        was_in_view = self._dock.in_view
        self._dock.hide()
        if was_in_view:
            self._show_blotter()

    def _show_blotter(self) -> None:
        blotter = self._window.first_screen.blotter
        if blotter.is_docked:
            blotter.bring_forward()

    def _dismiss(self) -> None:
        self._window.remember(_DISMISSED, True)
        self._show_blotter()
        self._window.setFocus()

    def _update_button(self) -> None:
        self.button.setText(say("doors.title"))
        self.button.setVisible(self._window.session.may("leave"))


def install(window: Window) -> Doors:
    return Doors(window)
