import pytest

from tests.formats.matlab.mat_files import save_mat


@pytest.fixture(params=["6", "7", "7.3"])
def save(request, tmp_path):
    """Saves variables uncompressed, compressed, and as HDF5."""
    return lambda variables, name="synthetic.mat": save_mat(
        tmp_path / name, variables, request.param
    )
