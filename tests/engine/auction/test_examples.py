from tests.engine.examples import each_example, play


@each_example(__file__)
def test_example(example, rules, mirrored):
    play(example, rules, mirrored)
