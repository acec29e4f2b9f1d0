import pytest

from tcon_spec.loading import load_settings


@pytest.fixture
def read_curve(tmp_path):
    """Save the content, and load it as that setting. The notes are left in `.notes`."""

    def read(content, key="panel.curve"):
        path = tmp_path / "curve.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        read.notes = []
        settings = load_settings(
            overrides=[f"{key}={path}", "color.method=table"], notes=read.notes
        )
        section, name = key.split(".")
        return getattr(getattr(settings, section), name)

    return read
