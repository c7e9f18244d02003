from random import Random

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from engine.model.times import at
from gui.features.step_through.scene import fold
from tests.gui.driving import click

JUMP = """time,id,symbol,side,type,qty,price,broker
15:41,M,ABC,buy,moc,500,,07
15:43,early,ABC,sell,loc,400,10.00,02
15:44,late,ABC,sell,loc,300,10.00,07
"""


def fills(panel, side):
    return {row.entries[0].order.id: row.filled for row in panel.picture.scene.rows[side]}


def test_forward_and_back_by_match_and_by_tier(small):
    panel = small("16:00").show_panel("stepper")
    assert panel.sentence.text().startswith("At 10.01, buyers want 2,100 shares and sellers offer 2,100")
    click(panel.buttons["forward"])
    assert panel.sentence.text().startswith("Tier 1 pairs 300 of the call’s 2,100 shares, for $3,003, in 1 match.")
    click(panel.buttons["forward"])
    assert panel.sentence.text() == "m2 (MOC) buys 300 from m4 (MOC): both are broker B’s."
    assert fills(panel, "buy") == {"m1": 0, "m2": 300, "l4": 0, "l5": 0}
    click(panel.buttons["tier_forward"])
    assert panel.sentence.text().startswith("Tier 2")
    click(panel.buttons["tier_back"])
    click(panel.buttons["back"])
    click(panel.buttons["back"])
    assert panel.place == 0 and not any(fills(panel, "buy").values())
    QTest.keyClick(panel.picture, Qt.Key.Key_End)
    assert fills(panel, "buy") == {"m1": 600, "m2": 900, "l4": 200, "l5": 400}
    QTest.keyClick(panel.picture, Qt.Key.Key_PageUp)
    assert panel.sentence.text().startswith("Tier 6")
    click(panel.strip, panel.strip.spans()[3].box.center())
    assert panel.steps.all[panel.place].tier == 4


def test_one_sees_broker_priority_take_a_fill_from_an_earlier_order(small):
    window = small("16:00", JUMP)
    panel = window.show_panel("stepper")
    click(panel.buttons["jump"])
    assert "puts late ahead of early, which came earlier, at 15:43, and ends 200 short" in panel.sentence.text()
    assert fills(panel, "sell") == {"early": 0, "late": 300}
    assert panel.picture.scene.passed == ("sell", 1, 0)
    window.set_language("fr")
    panel = window.panel("stepper")
    assert "fait passer late devant early" in panel.sentence.text()
    QTest.mouseDClick(panel.picture, Qt.MouseButton.LeftButton, pos=panel.picture.box("sell", 0).center().toPoint())
    assert window.controller.focus.selection == ("order", "early")


def test_the_trader_view_waits_for_the_call_and_leaves_out_suppressed_trades(small):
    orders = "time,id,symbol,side,type,qty,broker,stp,stp_key\n" + "".join(
        f"15:41,{id},ABC,{side},moc,100,{terms}\n"
        for id, side, terms in (
            ("a", "buy", "07,manage,k"),
            ("b", "sell", "07,manage,k"),
            ("c", "buy", "02,,"),
            ("d", "sell", "09,,"),
        )
    )
    window = small("15:55", orders)
    panel = window.show_panel("stepper")
    assert len(panel.steps.matches) == 2
    window.controller.shown.set_trainer(False)
    assert panel.waiting.isVisible() and not panel.picture.isVisible()
    window.controller.clock.seek(at("16:00"))
    assert [match.buy.order.id for match in panel.steps.matches] == ["#2"]


def test_stepping_stops_the_clock(small):
    window = small("15:55")
    panel = window.show_panel("stepper")
    window.controller.clock.play()
    click(panel.buttons["forward"])
    assert not window.controller.clock.playing and panel.place == 1


def test_thousands_of_matches_fit_in_a_few_rows_that_add_up(small):
    draw = Random(1)
    orders = "time,id,symbol,side,type,qty,broker\n" + "".join(
        f"15:41,o{n},ABC,{'buy' if n % 5 < 3 else 'sell'},moc,{draw.randint(1, 30) * 100},{draw.randint(1, 9)}\n"
        for n in range(3_000)
    )
    panel = small("16:00", orders).show_panel("stepper")
    assert len(panel.steps.matches) > 2_000
    for place in (*panel.steps.jumps[::100], panel.steps.last):
        panel.go_to(place)
        scene, made = panel.picture.scene, panel.steps.matches[: panel.steps.all[place].made]
        assert panel.picture.box("buy", 0).height() >= 17
        for rows in scene.rows.values():
            assert sum(row.filled for row in rows) == sum(match.qty for match in made)
        assert scene.made.total() + scene.making.total() == sum(match.qty for match in made)


def test_folding_covers_every_order_and_keeps_the_two_that_matter_apart():
    for count in range(1, 25):
        for room in (5, 6, 9):
            for focus in range(count):
                for passed in (None, *range(focus)):
                    spans = fold(count, [focus], passed, room)
                    assert len(spans) <= room
                    assert [place for span in spans for place in span] == list(range(count))
                    assert all(range(each, each + 1) in spans for each in (focus, passed) if each is not None)
