from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

from tcon_flow.cli import main

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture
def tcon(tmp_path, monkeypatch, capsys):
    """Run the command line in an empty folder. Gives its status, and what it printed."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("TCON_DEBUG", raising=False)

    def run(*words):
        capsys.readouterr()
        status = main([str(word) for word in words])
        printed = capsys.readouterr()
        return SimpleNamespace(status=status, out=printed.out, err=printed.err)

    return run
