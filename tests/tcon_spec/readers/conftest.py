import pytest

from tcon_spec.loading import load_settings


@pytest.fixture
def read_curve(tmp_path):
    """Save the content, and load it as that setting. The notes are left in `.notes`."""

    def read(content, key="panel.curve", choice=""):
        path = tmp_path / "curve.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        read.notes = []
        settings = load_settings(
            overrides=[f"{key}={path}{choice and ':'}{choice}", "color.method=table"],
            notes=read.notes,
        )
        section, name = key.split(".")
        return getattr(getattr(settings, section), name)

    return read


@pytest.fixture
def read_video(tmp_path):
    """Save the content, and load it as `video.timing`. Gives [video]; the notes are in `.notes`."""

    def read(content, *more, name="panel.dts", choice=""):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        notes = []
        overrides = [f"video.timing={path}{choice and ':'}{choice}", *more]
        video = load_settings(overrides=overrides, notes=notes).video
        read.notes = "\n".join(notes)
        return video

    return read
