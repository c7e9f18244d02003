from threading import Event

import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox

from closecall.cli import main
from engine.files import previewing as reading
from engine.files.event_json import event_fields
from engine.files.loading import load
from engine.files.saved.runs import save_run
from engine.model.participants import HOST
from engine.model.prices import dollars
from engine.model.times import at
from tests.engine.files.order_samples import CLOSE, ROWS, workbook
from tests.gui.driving import blotter, click, pick, send, sit_exam, type_in

FRENCH = (
    "Ordres du jour\n\nHeure;Symbole;Sens;Type;Quantité;Prix;Courtier;Note\n"
    "15 h 45;NA;Achat;ODC;1\xa0000;;007;x\n"
    "15 h 46;NA;Vente;Limite;1\xa0000;10,05 $;<b>x</b>;\n"
)


@pytest.fixture
def settled(qtbot, window):
    def wait():
        importer = window.features["open"]
        qtbot.waitUntil(lambda: importer.dialog is None or importer.dialog.reading is not None)
        return importer.dialog

    return wait


@pytest.fixture
def choose(window, settled, tmp_path, monkeypatch):
    def choose_file(content, name="orders.csv"):
        path = tmp_path / name
        if content is not None:
            path.write_bytes(content.encode("cp1252"))
        monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(path), ""))
        window.menus.actions["importing.open"].trigger()
        return settled()

    return choose_file


@pytest.fixture
def paste(window, settled):
    def paste_rows(text):
        QApplication.clipboard().setText(text)
        table = window.show_panel("blotter").table
        window.activateWindow()
        QApplication.processEvents()
        table.setFocus()
        QTest.keyClick(table, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
        return settled()

    yield paste_rows
    QApplication.clipboard().clear()


def test_the_preview_shows_how_a_french_file_was_read(window, choose):
    dialog = choose(FRENCH)
    assert dialog.form.text() == "Windows-1252 text, separated by semicolons"
    assert [picker.currentText() for picker in dialog.grid.pickers] == [
        "Time", "Symbol", "Side", "Type", "Quantity", "Price", "Broker", "(left out)",
    ]  # fmt: skip
    assert dialog.actions_read.texts() == [
        ["15:45:00", "New", "#1", "NA", "Buy", "MOC", "1,000", "", "007"],
        ["15:46:00", "New", "#2", "NA", "Sell", "Limit", "1,000", "10.05", "<b>x</b>"],
    ]
    assert dialog.findings.texts()[0] == ["Warning", "3", "Note", "This column is unknown, and was left out."]
    assert window.controller.shown.symbol == "MAPL"
    click(dialog.open_button)
    assert window.controller.shown.symbol == "NA"


def test_the_options_apply_even_if_open_is_clicked_at_once(window, choose, qtbot):
    dialog = choose(FRENCH)
    pick(dialog.fields.pickers["rules"], "2024")
    type_in(dialog.fields.edits["prev_close"], "9,50")
    type_in(dialog.fields.edits["freeze_at"], "15 h 58")
    click(dialog.open_button)
    qtbot.waitUntil(lambda: window.controller.shown.symbol == "NA")
    scenario = window.session.run.scenario
    assert (scenario.rules, scenario.freeze_at) == ("2024", at("15:58"))
    assert scenario.instruments[0].prev_close == dollars("9.50")


def test_a_bad_option_is_named(choose, qtbot):
    dialog = choose(FRENCH)
    type_in(dialog.fields.edits["board_lot"], "many")
    qtbot.waitUntil(lambda: not dialog.open_button.isEnabled())
    assert dialog.status.text() == "Board lot: “many” is not a whole number."
    click(dialog.cancel_button)


def test_all_faults_are_listed_and_the_run_survives(window, choose, settled, tmp_path):
    send(window, "buy", "moc", "100")
    run = window.session.run
    dialog = choose("time,side,type,qty,price\n15:45,bye,moc,100,\n15:46,sell,loc,ten,10\nsoon,sell,loc,100,10\n")
    assert [row[:3] for row in dialog.findings.texts()] == [
        ["Fault", "2", "side"], ["Fault", "3", "qty"], ["Fault", "4", "time"],
    ]  # fmt: skip
    assert "not a whole number" in dialog.grid.item(2, 3).toolTip()
    assert not dialog.open_button.isEnabled()
    (tmp_path / "orders.csv").write_text("time,side,type,qty,price\n15:45,buy,loc,100,10\n")
    click(dialog.again)
    assert settled().open_button.isEnabled()
    click(dialog.cancel_button)
    assert window.session.run is run and len(run.commands) == 1


def test_the_clock_waits_for_the_preview(window, choose):
    window.controller.clock.play()
    dialog = choose(FRENCH)
    assert not window.controller.clock.playing
    click(dialog.cancel_button)
    assert window.controller.clock.playing


def test_the_user_maps_columns_with_unknown_names(window, choose, settled):
    dialog = choose("When,Way,Kind of order,How many,At\n15:45,buy,loc,300,10.02\n")
    assert not dialog.open_button.isEnabled()
    for place, title in enumerate(["Time", "Side", "Type", "Quantity", "Price"]):
        pick(dialog.grid.pickers[place], title)
    click(settled().open_button)
    (order,) = window.session.run.scenario.script
    assert (order.time, order.side, order.qty, order.price) == (at("15:45"), "buy", 300, dollars("10.02"))


def test_the_user_picks_another_sheet(window, choose, settled, tmp_path):
    close = [["Tuesday"], *(line.split(",") for line in CLOSE.splitlines())]
    (tmp_path / "week.xlsx").write_bytes(workbook({"Notes": [["Read me"]], "Monday": ROWS, "Tuesday": close}))
    dialog = choose(None, "week.xlsx")
    assert dialog.sheet.currentText() == "Monday" and "Tuesday also looks" in dialog.findings.texts()[0][3]
    pick(dialog.grid.pickers[1], "(left out)")
    settled()
    pick(dialog.sheet, "Tuesday")
    assert [order.qty for order in settled().reading.actions] == [5_000, 1_500, 700]
    click(dialog.again)
    assert settled().sheet.currentText() == "Tuesday"
    click(dialog.open_button)
    assert window.controller.shown.symbol == "TD"


def test_the_preview_says_first_that_most_orders_would_be_rejected(choose):
    dialog = choose(CLOSE.replace("15:4", "19:4"))
    assert dialog.findings.texts()[0][3].startswith("The exchange rejects 3 of 3 orders for one reason.")
    assert dialog.status.text().endswith("2 warnings.")
    assert dialog.open_button.isEnabled() and not dialog.sheet.isVisible()
    click(dialog.cancel_button)


def test_a_fix_log_is_previewed(choose):
    dialog = choose("8=FIX.4.2|35=D|11=a|55=TD|54=1|38=100|40=B|44=80.1|60=20240702-19:45:00|", "day.log")
    assert dialog.form.text().startswith("FIX log") and not dialog.header_row.isVisible()
    assert dialog.actions_read.texts() == [["15:45:00", "New", "a", "TD", "Buy", "LOC", "100", "80.10", ""]]
    click(dialog.cancel_button)


def test_pasted_rows_are_read_as_a_brokers_file_is(window, paste, qtbot):
    dialog = paste("Ticker\tType\tLots\tPrice\nMAPL.TO\tMOC\t5\t0\nMAPL CN\tMOC\t-2\tMKT\nTotal\t\t3\t\n")
    told = " ".join(row[3] for row in dialog.findings.texts())
    assert "MAPL.TO → MAPL, MAPL CN → MAPL" in told and "is a total" in told and "100 shares each" in told
    click(dialog.open_button)
    qtbot.waitUntil(lambda: "2 pasted rows sent, 0 rejected." in window.notices.texts())
    assert [(each.side, each.qty) for each in window.session.run.commands] == [("buy", 500), ("sell", 200)]


def test_pasting_says_when_most_would_be_rejected_now(window, paste):
    window.controller.clock.seek(at("15:59"))
    dialog = paste("Side\tType\tQty\nBuy\tMOC\t100\nSell\tMOC\t200\n")
    assert dialog.findings.texts()[0][3].startswith("The exchange rejects 2 of 2 orders")
    click(dialog.cancel_button)


def test_a_scenario_lists_its_faults_by_line(choose):
    dialog = choose('[[instrument]]\nsymbol = "A"\nprev_clos = 10\n', "mine.toml")
    assert ["3", "instrument[1].prev_clos"] in [row[1:3] for row in dialog.findings.texts()]
    click(dialog.cancel_button)


def test_a_saved_run_opens_at_once_and_paused(window, choose, tmp_path):
    run = load("ordinary").start_run()
    run.seek(at("15:52"))
    save_run(tmp_path / "mine.closecall", run)
    assert choose(None, "mine.closecall") is None
    controller = window.controller
    assert (window.session.run.scenario.name, controller.clock.time, controller.clock.playing) == (
        "ordinary",
        at("15:52"),
        False,
    )


@pytest.mark.filterwarnings("ignore:.*QDragEnterEvent.*deprecated")  # older Qt takes only a QPoint
def test_a_dropped_file_is_previewed(window, settled, tmp_path):
    path = tmp_path / "dropped.csv"
    path.write_text(FRENCH, encoding="utf-16")
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    rest = Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    QApplication.sendEvent(window, QDragEnterEvent(QPoint(5, 5), *rest))
    QApplication.sendEvent(window, QDropEvent(QPointF(5, 5), *rest))
    click(settled().open_button)
    assert window.session.loaded.path == path


def test_a_long_load_shows_progress_and_can_be_cancelled(window, qtbot, tmp_path, monkeypatch):
    stopped, run = Event(), window.session.run

    def endless(_path, progress):
        try:
            while not stopped.wait(0.01):
                progress(0.4)
        finally:
            stopped.set()

    monkeypatch.setattr(reading, "peek_table", endless)
    importer = window.features["open"]
    importer.open(tmp_path / "large.csv")
    qtbot.waitUntil(lambda: importer.dialog.bar.isVisible() and importer.dialog.bar.value() == 40)
    click(importer.dialog.cancel_button)
    assert stopped.wait(5) and window.session.run is run


def test_rows_pasted_with_no_time_are_sent_as_the_users(window, paste, qtbot):
    rows = "Ref\tAction\tSide\tType\tShares\tLimit\na\t\tB\tLOC\t500\t$42.10\nb\t\tS\tLOC\t100\t42.005\na\tcancel\n"
    dialog = paste(rows)
    assert dialog.status.text() == "3 rows will be sent now, as your own orders."
    click(dialog.open_button)
    qtbot.waitUntil(lambda: "3 pasted rows sent, 1 rejected." in window.notices.texts())
    first, _, cancel = window.session.run.commands
    assert (first.owner, first.qty, first.price, cancel.id) == (HOST, 500, dollars("42.10"), first.id)
    assert len(blotter(window)) == 2


def test_pasted_rows_with_times_give_the_same_run_as_the_file(window, paste, tmp_path):
    click(paste(FRENCH.replace(";", "\t")).open_button)
    path = tmp_path / "same.csv"
    path.write_text(FRENCH, encoding="utf-8")
    assert window.session.run.scenario.script == load(path).scenario.script


def test_rows_pasted_with_no_header_lose_no_row(window, paste, settled):
    dialog = paste("buy\tmoc\t100\nsell\tmoc\t200\n")
    for place, title in enumerate(["Side", "Type", "Quantity"]):
        pick(dialog.grid.pickers[place], title)
    assert [order.qty for order in settled().reading.actions] == [100, 200]
    click(dialog.cancel_button)


def test_an_exam_opens_no_file_and_cancels_nobody_elses_order(window, paste, tmp_path):
    sit_exam(window)
    window.features["open"].open(tmp_path / "other.csv")
    assert "No other file can be opened during an exam." in window.notices.texts()
    dialog = paste("time\taction\tid\n15:46\tcancel\tM1\n")
    assert dialog.findings.texts()[0][3].startswith("M1 is not one of your orders")
    assert not dialog.use.isVisible() and not dialog.open_button.isEnabled()
    click(dialog.cancel_button)


@pytest.mark.parametrize("launcher", [("sys.__stderr__", None), ("sys.argv", ["/opt/closecall/closecall-window"])])
def test_with_no_console_a_file_that_cannot_be_read_is_told_in_a_box(qapp, monkeypatch, launcher):
    told = []
    monkeypatch.setattr(*launcher)
    monkeypatch.setattr(QMessageBox, "exec", lambda box: told.append(box.text()))
    assert main(["absent.csv"]) == 2
    assert told[0].startswith("absent.csv: there is no such file")


def saved_by(window, action, path, qtbot, monkeypatch):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))
    window.menus.actions[action].trigger()
    qtbot.waitUntil(lambda: f"Saved {path}" in window.notices.texts(), timeout=30_000)
    return load(path)


def test_the_exported_day_reads_back_to_the_same_run(window, qtbot, tmp_path, monkeypatch):
    send(window, "buy", "moc", "20000", time="15:48")
    again = saved_by(window, "importing.export", tmp_path / "day.csv", qtbot, monkeypatch).start_run(False)
    run = window.session.run.copy()
    run.finish()
    again.finish()
    assert list(map(event_fields, again.events())) == list(map(event_fields, run.events()))


def test_the_template_opens(window, qtbot, tmp_path, monkeypatch):
    loaded = saved_by(window, "importing.template", tmp_path / "start.xlsx", qtbot, monkeypatch)
    assert loaded.scenario.script[0].price == dollars("25.00")
