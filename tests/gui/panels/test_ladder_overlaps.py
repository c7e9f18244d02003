"""What the ladder really paints is recorded, and no word, figure, dot or line may touch another."""

import random
from itertools import combinations

import pytest
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter, QPixmap, QPolygonF
from PySide6.QtTest import QTest

from engine.files.loading import ScenarioOptions, load
from engine.model.commands import NewOrder
from engine.model.prices import add_ticks, dollars, floor_tick, price_text
from engine.model.times import at
from engine.words import formats
from gui.panels import ladder_view
from gui.panels.ladder_rows import Spot, rows_in_use
from gui.panels.ladder_view import LadderView
from resources import resource
from tests.gui.driving import click, send

LESSONS = sorted(path.stem for path in resource("lessons").glob("*.toml"))


@pytest.fixture
def painted(monkeypatch):
    """`painted(view)` gives each thing drawn, as its name and the box of its ink."""
    things = []

    class Recorder(QPainter):
        def drawStaticText(self, x, y, text):
            metrics = QFontMetricsF(self.font())
            things.append((text.text(), metrics.tightBoundingRect(text.text()).translated(x, y + metrics.ascent())))

        def drawText(self, *_):
            raise AssertionError("this text would go unchecked")

        def drawLine(self, start, end):
            things.append(("line", QRectF(start, end + QPointF(0, 1))))

        def drawPolyline(self, points):
            things.append(("fold", QPolygonF(points).boundingRect()))

        def drawEllipse(self, where, *radii):
            things.append(("dot", QRectF(where - QPointF(*radii), where + QPointF(*radii)) if radii else where))

        def drawRect(self, box):
            things.append(("swatch", box))

    def paint(view):
        things.clear()
        picture, view._still = QPixmap(view.size()), None
        with monkeypatch.context() as patch, Recorder(picture) as painter:
            patch.setattr(ladder_view, "QPainter", Recorder)
            view.draw(painter)
        view._still = None
        return list(things)

    return paint


def faults(view, things):
    page = QRectF(view.rect()).adjusted(-1, -1, 1, 1)
    inked = [(name, box.adjusted(0.25, 0.25, -0.25, -0.25)) for name, box in things]
    clipped = [name for name, box in inked if not page.contains(box)]
    return clipped + [(one, other) for (one, a), (other, b) in combinations(inked, 2) if a.intersects(b)]


def ladder_of(window, width, height):
    view = LadderView(window.controller)
    view.resize(width, height)
    view.refresh()
    return view


def seeded_book(draw, centre):
    lines = ["time,id,symbol,side,type,qty,price,display"]
    reach, most = draw.choice((3, 8, 60)), draw.choice((9, 300, 90_000))
    for number in range(draw.choice((3, 8, 20, 60))):
        sign, type = draw.choice((1, -1)), draw.choice(("limit", "limit", "loc", "loc", "moc", "dark", "peg_mid"))
        ticks = draw.randint(1, reach) if type == "limit" else draw.randint(-reach, reach)
        price = "" if type in ("moc", "peg_mid") else price_text(max(5_000, add_ticks(centre, -sign * ticks)))
        qty = 1_000 * draw.randint(1, most)
        display = 1_000 if type == "limit" and qty > 1_000 and draw.random() < 0.3 else ""
        lines.append(f"15:30,o{number},ABC,{'buy' if sign > 0 else 'sell'},{type},{qty},{price},{display}")
    return "\n".join(lines)


@pytest.mark.parametrize(("language", "scale"), [("en", 1.0), ("fr", 1.0), ("fr", 1.25), ("en", 2.0)])
@pytest.mark.long
def test_no_two_things_overlap(open_window, painted, tmp_path, language, scale):
    window, draw = open_window(), random.Random(f"{language}{scale}")
    window.hide()
    window.set_language(language)
    window.set_look(scale=scale)
    controller, seen = window.controller, set()
    for number, source in enumerate([*LESSONS, "demo", *[None] * 25]):
        centre = dollars(draw.choice(("0.45", "10.00", "42.00", "1250.00")))
        path = tmp_path / f"{number}.csv"
        path.write_text(seeded_book(draw, centre), encoding="utf-8")
        loaded = load(source) if source else load(path, ScenarioOptions(prev_close=centre))
        assert controller.open(loaded)
        for time in ("15:51", "15:58", "16:00"):
            window.session.run.seek(at(time))
            controller.shown.set_trainer(draw.random() < 0.7)
            for _ in range(draw.randint(0, 3)):
                price = max(5_000, add_ticks(floor_tick(controller.shown.view.reference), draw.randint(-14, 14)))
                side, type = draw.choice(("buy", "sell")), draw.choice(("limit", "loc", "peg_mid"))
                controller.commands.send(
                    NewOrder(0, controller.shown.symbol, "", side, type, draw.choice((1_000, 88_000)), price)
                )
            view = ladder_of(window, int(scale * draw.choice((270, 300, 420))), int(scale * draw.randint(150, 520)))
            for rows in (0, draw.randint(-12, 12)):
                view.scroll_by(rows)
                things = painted(view)
                assert faults(view, things) == [], (source or number, time, rows)
                seen |= {name[:3] if name[0] in "▲▼" else name for name, _ in things}
    window.set_look(scale=1.0)
    assert {"fold", "line", "dot", "▲ ●", "▼ ●"} <= seen


def test_a_midpoint_peg_is_on_its_own_side_at_the_midpoint(open_window, painted):
    view = ladder_of(open_window("09-hidden-shares", "15:49:50"), 300, 300)
    boxes = dict(painted(view))
    assert boxes["+500"].left() > boxes["10.005"].right()
    assert abs(boxes["+500"].center().y() - boxes["10.005"].center().y()) < 3


@pytest.mark.parametrize("lesson", LESSONS)
@pytest.mark.long
def test_every_price_of_a_lesson_is_in_view(open_window, lesson):
    window = open_window(lesson)
    window.hide()
    for time in ("15:45", "15:52", "15:59"):
        window.session.run.seek(at(time))
        axis = ladder_of(window, 300, 250).rows.axis
        assert rows_in_use(window.controller, axis.grid) <= axis.places.keys()


def test_the_quotes_of_an_etf_are_in_view_however_far_apart(open_window, painted):
    names = [name for name, _ in painted(ladder_of(open_window("12-etf-close"), 300, 250))]
    assert {"20.20", "400", "20.10", "20.00", "500", "fold"} <= set(names)


def test_prices_off_the_edge_are_named(open_window, painted):
    window = open_window("demo", "15:52")
    send(window, "buy", "limit", "1,000", "41.50")
    view = ladder_of(window, 340, 260)
    names = [name for name, _ in painted(view)]
    assert "▼ ● yours 41.50" in names and f"▲ FAR {formats.price(view.rows.marks['far'])}" in names


def test_far_rows_stay_put_as_the_reference_moves_and_all_do_under_the_pointer(open_window):
    window = open_window("demo", "15:46")
    view, places, references = ladder_of(window, 300, 500), {}, set()
    held = ladder_of(window, 300, 500)
    held.held, lines = True, held.rows.axis.lines
    for second in range(0, 240, 5):
        window.session.run.seek(at("15:46") + second * 10**9)
        view.refresh()
        held.refresh()
        references.add(view.rows.reference % 10_000)
        assert places.setdefault(view.top, view.rows.axis.bottom) == view.rows.axis.bottom
        assert held.rows.axis.lines == lines
    assert len(references) == 2


def test_a_folded_ladder_opens_for_the_keys_and_sends_nothing_at_a_half_tick(small):
    orders = "time,id,symbol,side,type,qty,price\n15:30,a,ABC,buy,limit,500,9.00\n15:30,b,ABC,sell,limit,500,11.01"
    window = small(orders=orders)
    panel = window.panel("ladder")
    view = panel.view
    click(panel.arm)
    click(view, view.box(Spot("continuous", "buy", view.rows.row_of(dollars("10.005")))).center())
    assert view.rows.axis.folds and not window.session.run.commands
    for _ in range(3):
        QTest.keyClick(view, Qt.Key.Key_PageUp)
    assert view.rows.price_of(view.aim.row) == dollars("10.30") and view.rows.covers(view.aim)
