"""The Help menu: the rule reference, the keys, and what the product is."""

from PySide6.QtCore import QCoreApplication
from PySide6.QtGui import QKeySequence

from engine.words import language, say
from gui.features.help.reader import HelpReader
from gui.shell.window import Window
from resources import resource


class Help:
    def __init__(self, window: Window) -> None:
        self._window = window
        self.reader: HelpReader | None = None
        window.services.rule_reference = self.show_rule
        window.menus.add("help", "help.rules", self.show_rule, "F1", rank=0)
        window.menus.add("help", "help.keys", self.show_keys, "Ctrl+/", rank=1)
        window.menus.add("help", "help.about", self.show_about, rank=10)

    def show_rule(self, rule: str = "") -> None:
        """Opens the rule reference, scrolled to that rule's number."""
        reference = resource("reference", f"rules.{language()}.md").read_text("utf-8")
        self._show(say("help.rules"), reference, heading=rule)

    def show_keys(self) -> None:
        native = QKeySequence.SequenceFormat.NativeText
        lines = [say("help.keys_head")]
        for action in self._window.menus.actions.values():
            if not action.shortcut().isEmpty():
                keys = ", ".join(f"`{key.toString(native)}`" for key in action.shortcuts())
                lines.append(f"| {keys} | {action.text()} |")
        lines += ["", say("help.keys_more")]
        self._show(say("help.keys"), "\n".join(lines))

    def show_about(self) -> None:
        notice = say("term.product.not_affiliated")
        version = QCoreApplication.applicationVersion()
        self._show(say("help.about"), say("help.about_text", notice=notice, version=version))

    def _show(self, title: str, markdown: str, heading: str = "") -> None:
        if self.reader is not None:
            self.reader.deleteLater()
        self.reader = HelpReader(self._window, title, markdown)
        self.reader.show()
        self.reader.scroll_to(heading)


def install(window: Window) -> Help:
    return Help(window)
