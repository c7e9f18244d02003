import pytest

from tests.engine.files.fuzz_readers import READERS, trial


@pytest.mark.parametrize("reader", READERS)
@pytest.mark.long
def test_spoilt_files_end_in_a_run_or_a_clear_error(tmp_path, reader):
    assert {trial(reader, seed, tmp_path) for seed in range(80)} == {"read", "refused"}
