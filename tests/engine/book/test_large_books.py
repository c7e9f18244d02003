"""A wide book and a long queue are kept in other ways than small ones, and must behave the same."""

from random import Random

from engine.book.costs import Costs
from engine.model.commands import Cancel, NewOrder
from engine.model.prices import dollars
from tests.engine.exchange.test_exchange import opened


def test_costs_stay_in_order_as_a_book_widens_and_narrows():
    random = Random(1)
    costs = Costs()
    present = []
    for cost in random.sample(range(-5_000, 5_000), 3_000):
        costs.add(cost)
        present.append(cost)
        if random.random() < 0.2:
            costs.remove(present.pop(random.randrange(len(present))))
    while present:
        assert costs.near[0] == min(present)
        if len(present) % 50 == 0:
            assert list(costs) == sorted(present)
        cost = random.choice([min(present), random.choice(present)])
        present.remove(cost)
        costs.remove(cost)
    assert list(costs) == []


def test_broker_priority_holds_as_a_queue_grows_long_and_short_again():
    random = Random(2)
    exchange = opened()
    price = dollars("10.00")
    brokers = {}  # of the resting orders, oldest first

    for number in range(1_200):
        id = str(number)
        broker = random.choice(["", "A", "B", "C"])
        share_of_sells = 0.7 if number < 500 else 0.35
        if not brokers or random.random() < share_of_sells:
            exchange.submit(NewOrder(exchange.now, "ABC", id, "sell", "limit", 100, price, broker))
            brokers[id] = broker
        elif random.random() < 0.5:
            cancelled = random.choice(list(brokers))
            exchange.submit(Cancel(exchange.now, "ABC", cancelled))
            del brokers[cancelled]
        else:
            own = [resting for resting in brokers if broker and brokers[resting] == broker]
            first = next(iter(own or brokers))
            exchange.submit(NewOrder(exchange.now, "ABC", id, "buy", "limit", 100, price, broker))
            assert exchange.record.trades[-1].sell == first
            del brokers[first]
