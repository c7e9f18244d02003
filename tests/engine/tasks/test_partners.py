import pytest

from engine.model.phrases import phrase
from engine.tasks.partners import partners, with_partners_named
from engine.words import tell

NAMES = {"S1": "Ann", "S2": "{Bob}", "S3": "Cy"}


@pytest.mark.parametrize(
    ("seats", "to_a_seat", "to_the_trainer"),
    [
        (["S2", "S2"], "another seat", "{Bob}"),
        (["S3", "S1"], "2 other seats", "Ann and Cy"),
        (["S1", "S2", "S3"], "3 other seats", "Ann, {Bob} and Cy"),
        (["S9"], "another seat", "another seat"),
    ],
)
def test_only_the_trainer_reads_the_names_even_within_a_baskets_leg(seats, to_a_seat, to_the_trainer):
    favour = phrase("task.breach.favour", qty=500, percent=2, partners=partners(seats))
    remark = phrase("task.in_leg", symbol="AAA", remark=favour)
    assert tell(remark).startswith(f"AAA: 500 shares traded with {to_a_seat}, more than")
    assert tell(with_partners_named(remark, NAMES)).startswith(f"AAA: 500 shares traded with {to_the_trainer}, more")
