import matplotlib
import pytest
from hypothesis import settings

from bevelsim.kernels.jit import compile_all

matplotlib.use("Agg")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_configure():
    compile_all()  # once, before the workers start


@pytest.fixture
def written(tmp_path):
    """Write text to a file of the test's own, and give its path."""

    def write(text, name="set.toml"):
        path = tmp_path / name
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return path

    return write
