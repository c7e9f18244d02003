"""An amend changes what was typed and nothing else, and an order's buttons do what they say."""

import pytest
from playwright.sync_api import expect

from engine.model.commands import SIDES
from tests.web.room import LAPTOP

both_sides = pytest.mark.parametrize("side", SIDES)


@pytest.fixture
def student(quiet_room):
    """Its page's timers can be skipped, since the buttons ignore taps for a second after each change."""
    page = quiet_room.browse(LAPTOP)
    page.clock.install()
    return quiet_room.seat(page=page)


def tap(student, selector):
    student.page.clock.fast_forward(1_000)
    student[selector].click()


def amend(student, id, qty=None, price=None):
    """Gives the order's note."""
    tap(student, f"#amend-{id}")
    if qty:
        student["#amend-qty"].fill(qty)
    if price:
        student["#amend-price"].fill(price)
    with student.page.expect_response(f"**/api/orders/{id}?*"):
        student["#amend"].click()
    return student[f"#order-{id} .note"]


def open_orders(student):
    return {order["id"]: (order["side"], order["qty"], order["price"]) for order in student.state()["orders"]}


@both_sides
@pytest.mark.long
def test_the_quantity_the_price_or_both_change_in_that_order_alone(student, side):
    student.send("limit", 1_000, "10.00", side)
    student.send("limit", 500, "10.00", side)
    for qty, price, priority, result in (
        ("800", None, "keeps", (800, "10.00")),
        (None, "10.01", "loses", (800, "10.01")),
        ("1.2k", "9,99", "loses", (1_200, "9.99")),
    ):
        expect(amend(student, "U1", qty, price)).to_have_text(f"U1 amended. It {priority} its time priority.")
        assert open_orders(student) == {"U1": (side, *result), "U2": (side, 500, "10.00")}
        expect(student["#order-U1 b"]).to_have_text(f"{side.title()} {result[0]:,} Limit at {result[1]}")

    tap(student, "#cancel-U1")
    expect(student["#order-U1 .note"]).to_have_text("1,200 of U1 cancelled.")
    assert list(open_orders(student)) == ["U2"]


@pytest.mark.parametrize(("side", "bolder", "meeker"), [("buy", "10.01", "9.99"), ("sell", "9.99", "10.01")])
@pytest.mark.long
def test_a_closing_order_offers_only_what_it_may_change(quiet_room, student, side, bolder, meeker):
    student.send("moc", 500, side=side)
    student.send("loc", 600, "10.00")
    tap(student, "#amend-U1")
    expect(student["#amend-price"]).to_be_disabled()
    student["#amend-qty"].press("ArrowUp")
    student["#amend-qty"].press("Enter")
    expect(student["#order-U1 .note"]).to_contain_text("U1 amended.")

    quiet_room.go_to("15:51:00")
    expect(student["#cancel-U2"]).to_have_class("barred")
    expect(amend(student, "U2", price=meeker)).to_contain_text("Rejected:")
    expect(student["#amend-qty"]).to_be_disabled()
    student["#amend-price"].fill(bolder)
    student["#amend"].click()
    expect(student["#order-U2 .note"]).to_contain_text("U2 amended.")
    assert open_orders(student) == {"U1": (side, 600, None), "U2": (side, 600, bolder)}


def test_nothing_is_sent_by_back_escape_or_a_form_with_no_readable_change(student):
    student.send("limit", 1_000, "10.00")
    requests = []
    student.page.on("request", lambda request: requests.append(request.method))

    tap(student, "#amend-U1")
    student.page.clock.fast_forward(1_000)
    student["#amend-price"].press("Enter")
    student["#amend-qty"].fill("lots")
    student["#amend-qty"].press("Enter")
    expect(student["#order-U1 .error"]).to_contain_text("type a whole number")
    student["#amend-qty"].fill("700")
    student["#amend-qty"].press("Escape")
    expect(student["#amend-U1"]).to_be_focused()

    tap(student, "#amend-U1")
    expect(student["#amend-qty"]).to_have_value("1,000")
    student["#amend-qty"].fill("700")
    student.page.get_by_role("button", name="Back").click()
    expect(student["#amend-U1"]).to_be_focused()
    assert requests == []


def test_the_form_closes_when_its_order_fills_and_why_explains_it(quiet_room, student):
    student.send("limit", 1_000, "10.00")
    tap(student, "#amend-U1")
    quiet_room.host.join("Desk 2").order("1", "sell", "market", 1_000)
    expect(student["#order-U1 .note"]).to_have_text("U1 is no longer open, so there is nothing to amend.")
    assert student["#amend"].count() == 0

    student.page.get_by_role("button", name="Why? (order U1)").click()
    expect(student["#order-U1 .why"]).to_contain_text("10.00")
    student.page.get_by_role("button", name="Less (order U1)").click()
    expect(student["#order-U1 .why"]).to_be_hidden()
