"""The official close, bid and ask, the revision, and which rule set them."""

from collections.abc import Callable

from PySide6.QtGui import QResizeEvent

from engine.analysis.explaining import Selection
from engine.analysis.explaining.official import OfficialAccount
from engine.words import formats, say, tell
from gui.controller import Controller
from gui.features.official.ladder import RuleLadder
from gui.features.official.quotes import Quotes
from gui.panels.base import Panel
from gui.theme import px, theme
from gui.widgets.answer_view import AnswerView
from gui.widgets.basics import Figure, Label, column, fitting_font, row


class OfficialPrices(Panel):
    def __init__(self, controller: Controller, show_rule: Callable[[str], None]) -> None:
        super().__init__(controller)
        hues = {"close": theme().text, "bid": theme().buy, "ask": theme().sell, "revision": theme().text}
        self.figures = {
            name: Figure("", say(f"official.tip.{name}"), 20, hue, clickable=True) for name, hue in hues.items()
        }
        for figure in self.figures.values():
            figure.clicked.connect(self._ask)
        self.rules = RuleLadder()
        self.quotes = Quotes()
        self.answer = AnswerView(say("official.title"), show_rule)
        self.sentence = Label("", 13, wrap=True)
        self._etf = False
        self.setMinimumSize(px(400), px(160))
        figures = row(*((figure, 1) for figure in self.figures.values()), spacing=6)
        column(figures, self.rules, (self.quotes, 1), (self.answer, 1), self.sentence, spacing=5, into=self)

    def refresh(self) -> None:
        viewpoint = self.controller.shown.viewpoint
        view = self.controller.shown.view
        account = viewpoint.official
        rules = view.rules
        kind = view.instrument.kind
        awaited = kind == "equity" and view.close is None
        # Until the revision goes out, the first prices are the official ones.
        shown = account.published[0] if account.published else account.prices
        values = {name: formats.price(None if awaited else getattr(shown, name)) for name in ("close", "bid", "ask")}
        for name, value in {**values, "revision": self._revision(account)}.items():
            title = say(f"official.figure.{name}", at=rules.session_until)
            self.figures[name].title.setText(title)
            self.figures[name].value.setText(value)
        self._fit_figures()
        self.rules.show_basis(kind, None if awaited else account.prices.basis)
        explanation = viewpoint.explain(Selection("official"))
        etf = kind == "etf"
        self.quotes.setVisible(etf)
        self._etf = etf
        self._make_room()
        self.answer.setVisible(not etf)
        if etf:
            self.quotes.show_account(account, rules)
            self.sentence.setText(tell(explanation.lines[0]))
        else:
            self.answer.show_answer(explanation, titled=False)
        if account.published:
            key = "official.published"
        else:
            key = "official.due" if awaited or view.time >= rules.call_at else "official.so_far"
        self.caption.setText(say(key, at=rules.extension_until))

    def _revision(self, account: OfficialAccount) -> str:
        view = self.controller.shown.view
        published = account.published
        if len(published) > 1:
            return formats.price(published[-1].close)
        if published and published[0].close != account.prices.close:
            return say("official.revision.due", price=account.prices.close)
        return say("official.revision.none") if view.time >= view.rules.session_until else formats.BLANK

    def _ask(self) -> None:
        self.controller.focus.select(Selection("official"))

    def _fit_figures(self) -> None:
        """In a narrow panel their type is smaller, so that they keep to one line."""
        room = self.width() - px(24)
        titles = fitting_font("".join(each.title.text() for each in self.figures.values()), room, 12)
        widest = max((each.value.text() for each in self.figures.values()), key=len)
        values = fitting_font(widest, room / len(self.figures), 20, bold=True)
        for each in self.figures.values():
            each.title.setFont(titles)
            each.value.setFont(values)

    def _make_room(self) -> None:
        """In a low panel the quotes need the height more, and the marked rule still says what set the close."""
        self.sentence.setVisible(self._etf and self.height() >= px(250))

    def resizeEvent(self, event: QResizeEvent, /) -> None:
        self._make_room()
        self._fit_figures()
