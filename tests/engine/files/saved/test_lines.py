"""The file under every journal."""

import zlib

import pytest

from engine.files.saved.lines import Gap, LineWriter, decode_lines, encode_lines, read_lines

ROWS = [["entry", number] for number in range(4)]
A, B, C, D = encode_lines(ROWS).splitlines(keepends=True)


def shape(data):
    """Each entry's own number, and for a gap the fewest entries that it lost."""
    return [f"lost {row.fewest}" if isinstance(row, Gap) else row[1] for row in decode_lines(data).rows]


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (A + B + C + D, [0, 1, 2, 3]),
        (A + B + C + D[:-1], [0, 1, 2, 3]),
        (A + B.replace(b"entry", b"entrz") + C + D, [0, "lost 1", 2, 3]),
        (b"x" + A[1:] + B, ["lost 1", 1]),
        (A + B + C.replace(b"entry", b"entrz"), [0, 1, "lost 1"]),
        (A + D, [0, "lost 2", 3]),
        (B + C, ["lost 1", 1, 2]),
        (A + B + B + C, [0, 1, "lost 0", 2]),
        (A + A + B, [0, "lost 0", 1]),
        (A + B + B, [0, 1, "lost 0"]),
        (A + B[:-1] + C, [0, "lost 0", 1, 2]),
        (A + B[:-1] + b"x" + C, [0, "lost 0", 1, 2]),
        (A + B[:-1] + b"x", [0, "lost 0", 1]),
        (A + B[:-1] + C[:15], [0, "lost 0", 1, "lost 1"]),
        (A + B[:14] + b"\n" + B[15:] + C, [0, "lost 1", 2]),
        (A + B[:5] + bytes(len(B) + 2) + C[7:] + D, [0, "lost 2", 3]),
        (A + B + bytes(40), [0, 1, "lost 1"]),
    ],
)
def test_damage_is_a_gap_and_the_rest_is_read(data, expected):
    assert shape(data) == expected


def test_only_a_torn_last_line_is_dropped_silently_and_writing_goes_on_after_it(tmp_path):
    path = tmp_path / "journal.txt"
    for size in range(len(C)):
        path.write_bytes(A + B + C[:size])
        kept = ROWS[:3] if size == len(C) - 1 else ROWS[:2]
        assert read_lines(path).rows == kept
        writer = LineWriter(path, read_lines(path))
        writer.append([["last"]])
        writer.close()
        assert read_lines(path).rows == [*kept, ["last"]]


def test_lines_with_no_numbers_are_read_and_their_losses_estimated():
    a, b, c = (b"%08x %s\n" % (zlib.crc32(text), text) for text in (b'["a",0]', b'["b",1]', b'["c",2]'))
    assert shape(a + b + b + c) == [0, 1, 1, 2]
    assert shape(a + b.replace(b'"b"', b'"x"') + c) == [0, "lost 1", 2]
    assert decode_lines(a + bytes(170) + b"\n" + c).rows[1].most >= 10
