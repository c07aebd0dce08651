import pytest

from sweep.analysis import streaming


@pytest.fixture(autouse=True, scope="module")
def small_blocks():
    """Small results are streamed as large ones are."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(streaming, "BLOCK_POINTS", 50)
        yield
