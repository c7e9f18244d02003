"""One theme: a colour a meaning, everywhere. Widgets read it when they are built, and a change rebuilds them."""

from dataclasses import dataclass
from functools import cache

from PySide6.QtGui import QColor, QFont, QPalette
from PySide6.QtWidgets import QApplication

from engine.model.commands import Side
from engine.model.rulebooks import Period


@dataclass(frozen=True)
class Theme:
    name: str
    window: str
    panel: str
    field: str
    stripe: str
    line: str
    text: str
    muted: str
    buy: str
    sell: str
    near: str
    far: str
    freeze: str
    reference: str
    filled: str
    error: str
    extension: str
    on_colour: str  # text on a solid colour

    def side(self, side: Side | None) -> str:
        return self.muted if side is None else self.buy if side == "buy" else self.sell

    def period(self, period: Period) -> str:
        colours = {"imbalance": self.buy, "freeze": self.freeze, "extension": self.extension, "closed": self.filled}
        return colours.get(period, self.muted)


DARK = Theme(
    "dark", "#0e1116", "#171c24", "#0e1116", "#1c222c", "#2b3441", "#e8edf4", "#96a1b1",
    "#4d9be8", "#f08a3e", "#f2cc60", "#c297ff", "#52d3d8", "#c9d1dc", "#62ad8c", "#ff7b72", "#f27db4", "#0e1116",
)  # fmt: skip
LIGHT = Theme(
    "light", "#e7ebf0", "#ffffff", "#f6f8fa", "#f3f5f8", "#ccd4de", "#18202b", "#566273",
    "#1667c0", "#c2560a", "#946f00", "#7a3fd0", "#007f86", "#47525f", "#2e8560", "#c9252d", "#b92a75", "#ffffff",
)  # fmt: skip
THEMES = {each.name: each for each in (DARK, LIGHT)}

_theme = DARK
_scale = 1.0


def theme() -> Theme:
    return _theme


def px(size: float) -> int:
    """A size in pixels, larger when presenting."""
    return round(size * _scale)


def font(size: float = 13, *, bold: bool = False) -> QFont:
    return pixel_font(px(size), bold)


@cache
def pixel_font(pixels: int, bold: bool) -> QFont:
    made = QFont(QApplication.font().family())
    made.setPixelSize(pixels)
    made.setBold(bold)
    made.setFeature(QFont.Tag("tnum"), 1)  # digits of one width, so that figures do not jitter
    return made


@cache
def colour(name: str, opacity: float = 1.0) -> QColor:
    made = QColor(name)
    made.setAlphaF(opacity)
    return made


def tint(name: str, strength: float, base: str | None = None) -> str:
    """The colour laid thinly over the panel."""
    over = QColor(name)
    under = QColor(base or _theme.panel)
    pairs = (over.red(), under.red()), (over.green(), under.green()), (over.blue(), under.blue())
    red, green, blue = (round(low + (high - low) * strength) for high, low in pairs)
    return QColor(red, green, blue).name()


def apply_theme(app: QApplication, chosen: Theme, scale: float = 1.0) -> None:
    global _theme, _scale
    if (chosen, scale) == (_theme, _scale) and app.styleSheet():
        return
    _theme = chosen
    _scale = scale
    if not app.styleSheet():
        app.setStyle("Fusion")
    app.setFont(font())
    app.setPalette(_palette(chosen))
    app.setStyleSheet(_stylesheet(chosen))


def _palette(t: Theme) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(t.panel), QColor(t.window))
    for roles, name in (
        ((role.WindowText, role.Text, role.ButtonText, role.ToolTipText, role.HighlightedText), t.text),
        ((role.Base, role.ToolTipBase), t.panel),
        ((role.AlternateBase,), t.stripe),
        ((role.Highlight,), tint(t.buy, 0.35)),
        ((role.Link, role.Accent), t.buy),
        ((role.PlaceholderText,), t.muted),
    ):
        for each in roles:
            palette.setColor(each, QColor(name))
            if name == t.text:
                palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(tint(t.muted, 0.6)))
    return palette


def _stylesheet(t: Theme) -> str:
    """A button's `tone` property (buy, sell, near, freeze) colours it when checked; with `solid`, always."""
    tones = "".join(
        f"""QPushButton[tone="{tone}"]:checked {{ color: {hue}; border-color: {hue}; background: {tint(hue, 0.18)}; }}
        QPushButton[tone="{tone}"][solid="true"]:enabled {{
            color: {t.on_colour}; background: {hue}; border: 2px solid {hue}; font-weight: bold; }}
        QPushButton[tone="{tone}"][solid="true"]:focus {{ border-color: {t.text}; }}
        """
        for tone, hue in (("buy", t.buy), ("sell", t.sell), ("near", t.near), ("freeze", t.freeze))
    )
    return f"""
    QMainWindow::separator {{ background: {t.window}; width: 8px; height: 8px; }}
    QToolBar {{ border: 0; padding: 0; spacing: 0; background: {t.window}; }}
    QMenuBar {{ background: {t.window}; font-size: {px(13)}px; }}
    QMenuBar::item {{ padding: {px(5)}px {px(8)}px; color: {t.muted}; background: transparent; }}
    QMenuBar::item:selected, QMenu::item:selected {{ background: {t.line}; color: {t.text}; }}
    QMenu, #popup {{ background: {t.panel}; border: 1px solid {t.line}; padding: 4px; }}
    QMenu::item {{ padding: 5px 24px 5px 12px; }}
    QMenu::separator {{ height: 1px; background: {t.line}; margin: 4px; }}
    QToolTip {{ background: {t.panel}; color: {t.text}; border: 1px solid {t.muted}; padding: 5px; }}
    #panelTitle {{ background: {t.panel}; border-top-left-radius: 8px; border-top-right-radius: 8px; }}
    #panelBody {{ background: {t.panel}; border-bottom-left-radius: 8px; border-bottom-right-radius: 8px; }}
    #notice {{ background: {t.stripe}; border: 1px solid {t.near}; border-radius: 8px; }}
    QPushButton {{ color: {t.text}; background: transparent; border: 1px solid {t.line}; border-radius: 6px;
        padding: {px(4)}px {px(8)}px; outline: 0; }}
    QPushButton:hover {{ background: {tint(t.text, 0.07)}; }}
    QPushButton[choice="true"] {{ color: {t.muted}; }}
    QPushButton:checked {{ color: {t.text}; border-color: {t.text}; background: {tint(t.text, 0.16)}; }}
    QPushButton:disabled {{ color: {tint(t.muted, 0.55)}; }}
    QPushButton[quiet="true"] {{ color: {t.muted}; border-color: transparent; padding: {px(1)}px {px(5)}px; }}
    QPushButton[quiet="true"]:checked {{ color: {t.text}; background: {tint(t.text, 0.12)}; }}
    QPushButton[quiet="true"]:disabled {{ color: {tint(t.muted, 0.5)}; }}
    QPushButton::menu-indicator {{ width: 0; }}
    {tones}
    QPushButton:focus, QPushButton:checked:focus {{ border-style: dashed; border-color: {t.text}; }}
    QLineEdit, QPlainTextEdit {{ background: {t.field}; border: 1px solid {t.line}; border-radius: 6px;
        padding: {px(3)}px {px(6)}px; }}
    QLineEdit:focus, QPlainTextEdit:focus {{ border-color: {t.text}; }}
    QLineEdit:disabled {{ background: {t.panel}; }}
    QLineEdit[faulty="true"] {{ border-color: {t.error}; }}
    QComboBox {{ background: transparent; border: 1px solid {t.line}; border-radius: 6px;
        padding: {px(2)}px {px(14)}px {px(2)}px {px(7)}px; }}
    QComboBox:hover {{ background: {tint(t.text, 0.07)}; }}
    QComboBox:focus {{ border: 1px dashed {t.text}; }}
    QComboBox::drop-down {{ border: 0; width: 0; }}
    QComboBox QAbstractItemView {{ border: 1px solid {t.line}; selection-background-color: {t.line}; }}
    QTableView::item {{ padding: 0 3px; }}
    QTableView::item:selected {{ background: {tint(t.buy, 0.3)}; }}
    QScrollArea, QScrollArea > QWidget > QWidget {{ background: transparent; border: 0; }}
    QTableView, QListView, QTreeView, QTextBrowser {{ background: {t.panel}; border: 0; outline: 0; }}
    QHeaderView {{ background: {t.panel}; }}
    QHeaderView::section {{ background: {t.panel}; color: {t.muted}; border: 0; border-bottom: 1px solid {t.line};
        padding: {px(3)}px 6px; }}
    QTabBar::tab {{ background: {t.window}; color: {t.muted}; padding: {px(3)}px {px(5)}px; border: 0; }}
    QTabBar {{ font-size: {px(12)}px; }}
    QTabBar::tab:selected {{ background: {t.panel}; color: {t.text}; }}
    QScrollBar {{ background: transparent; width: 10px; height: 10px; }}
    QScrollBar::handle {{ background: {t.line}; border-radius: 4px; margin: 1px; min-height: 24px; min-width: 24px; }}
    QScrollBar::add-line, QScrollBar::sub-line {{ width: 0; height: 0; }}
    QScrollBar::add-page, QScrollBar::sub-page {{ background: transparent; }}
    QProgressBar {{ background: {t.field}; border: 0; border-radius: 4px; text-align: center; color: {t.text}; }}
    QProgressBar::chunk {{ background: {tint(t.filled, 0.7)}; border-radius: 4px; }}
    QCheckBox::indicator, QAbstractItemView::indicator {{ width: {px(12)}px; height: {px(12)}px;
        border: 1px solid {t.muted}; border-radius: 3px; background: {t.field}; }}
    QCheckBox::indicator:checked, QAbstractItemView::indicator:checked {{ background: {t.buy};
        border-color: {t.text}; }}
    """
