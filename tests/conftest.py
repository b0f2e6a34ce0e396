from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from evencut.engine import backend

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared_data():
    """Published elections, raw files and contest samples, which are not ours to ship."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the published data is not beside the checkout, in ../shared/data")
    return folder


@pytest.fixture(params=[*backend.WIDTHS, "python"])
def engine(request, monkeypatch):
    """Run on every vector width that this machine has, and on the Python engine."""
    monkeypatch.setattr(backend.settings(), "width", request.param)
    return request.param
