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
        self._is_etf = False
        self.setMinimumSize(px(400), px(160))
        figures = row(*((figure, 1) for figure in self.figures.values()), spacing=6)
        column(figures, self.rules, (self.quotes, 1), (self.answer, 1), self.sentence, spacing=5, into=self)

    def refresh(self) -> None:
        viewpoint = self.controller.shown.viewpoint
        view = viewpoint.view
        account = viewpoint.official
        kind = view.instrument.kind
        awaits_call = kind == "equity" and view.close is None
        self._is_etf = kind == "etf"
        self._show_figures(account, awaits_call=awaits_call)
        self.rules.show_basis(kind, None if awaits_call else account.prices.basis)
        self._show_explanation(account)
        if account.published:
            key = "official.published"
        elif awaits_call or view.time >= view.rules.call_at:
            key = "official.due"
        else:
            key = "official.so_far"
        self.caption.setText(say(key, at=view.rules.extension_until))

    def _show_figures(self, account: OfficialAccount, *, awaits_call: bool) -> None:
        # Until the revision goes out, the first prices are the official ones.
        official = account.published[0] if account.published else account.prices
        prices = {"close": official.close, "bid": official.bid, "ask": official.ask}
        texts = {name: formats.price(None if awaits_call else price) for name, price in prices.items()}
        texts["revision"] = self._revision(account)
        revised_at = self.controller.shown.view.rules.session_until
        for name, text in texts.items():
            self.figures[name].title.setText(say(f"official.figure.{name}", at=revised_at))
            self.figures[name].value.setText(text)
        self._fit_figures()

    def _show_explanation(self, account: OfficialAccount) -> None:
        """Shows an ETF's quotes and one sentence, or the whole explanation for any other symbol."""
        viewpoint = self.controller.shown.viewpoint
        explanation = viewpoint.explain(Selection("official"))
        self.quotes.setVisible(self._is_etf)
        self._make_room()
        self.answer.setVisible(not self._is_etf)
        if self._is_etf:
            self.quotes.show_account(account, viewpoint.view.rules)
            self.sentence.setText(tell(explanation.lines[0]))
        else:
            self.answer.show_answer(explanation, titled=False)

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
        """Makes the figures' type smaller in a narrow panel, so that they keep to one line."""
        room = self.width() - px(24)
        figures = self.figures.values()
        title_font = fitting_font("".join(figure.title.text() for figure in figures), room, 12)
        widest = max((figure.value.text() for figure in figures), key=len)
        value_font = fitting_font(widest, room / len(figures), 20, bold=True)
        for figure in figures:
            figure.title.setFont(title_font)
            figure.value.setFont(value_font)

    def _make_room(self) -> None:
        """Hides an ETF's sentence in a low panel, to leave the height to the quotes."""
        self.sentence.setVisible(self._is_etf and self.height() >= px(250))

    def resizeEvent(self, event: QResizeEvent, /) -> None:
        self._make_room()
        self._fit_figures()
