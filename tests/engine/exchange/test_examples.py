from pathlib import Path

from engine.model.reasons import RULE_OF_REASON
from engine.model.sources import SOURCES, rule_of
from tests.engine.examples import each_example, play, read_examples


@each_example(__file__)
def test_example(example, rules, mirrored):
    play(example, rules, mirrored)


def test_the_examples_cover_every_rule_and_every_reason():
    floors = Path(__file__).parents[1]
    examples = [example for floor in ("book", "auction", "exchange") for example in read_examples(floors / floor)]
    assert {example.rule for example in examples} == set(map(rule_of, SOURCES))
    steps = [step for example in examples for step in example.steps]
    events = [line.split() for _, caused in steps for line in caused]
    assert {words[-1] for words in events if words[0] in ("rejected", "cancelled")} == set(RULE_OF_REASON)
