from pathlib import Path

import numpy as np
import pytest

from tcon_flow.benchmark.motion import measure, open_scene, table_row
from tcon_flow.inputs.scenes import SCENES
from tcon_spec.errors import InputError
from tcon_spec.profiles import PATENT_OF_PROFILE, PROFILES


def box_of(frame):
    rows, columns = np.nonzero(frame[..., 0] == 255)
    return columns.min(), rows.min(), np.ptp(columns) + 1, np.ptp(rows) + 1


def test_each_scene_is_as_the_manual_says(open_clip):
    drawn = {name: list(open_clip(f"pattern:{name}").frames()) for name in SCENES}
    for name, frames in drawn.items():
        assert frames[0].shape == (216, 384, 3)
        assert np.array_equal(frames[0], frames[9]) and not np.array_equal(frames[9], frames[10]), (
            name
        )
    assert box_of(drawn["popup"][10])[1:] == (180, 80, 20) and (drawn["popup"][24] == 30).all()
    assert drawn["subtitle"][9].max() <= 0.35 * 255 + 1 and drawn["subtitle"][10].max() == 255
    assert drawn["cut"][9].max() <= 64 and drawn["cut"][10].max() > 240
    assert [box_of(drawn["pointer"][n]) for n in (20, 21)] == [(84, 100, 3, 4), (90, 100, 3, 4)]
    assert np.array_equal(drawn["scroll"][20][12:], drawn["scroll"][21][:-12])
    assert np.array_equal(drawn["pan"][20][:, 4:], drawn["pan"][21][:, :-4])


@pytest.mark.parametrize("size", [(1, 1), (33, 7), (96, 54)])
@pytest.mark.parametrize("name", SCENES)
def test_variants_are_complete_and_differ(open_clip, name, size):
    clips = [open_clip(f"pattern:{name}:{one}", size=size) for one in (1, 2, 999_999_999)]
    drawn = [np.array(list(clip.sources[0].read(size))) for clip in clips]
    assert {frames.shape for frames in drawn} == {(clips[0].count, *size[::-1], 3)}
    assert size == (1, 1) or len({frames.tobytes() for frames in drawn}) == 3


def test_a_scene_may_use_real_photographs(open_clip):
    clip = open_clip("pattern:cut:coffee", size=(60, 40))
    coffee = next(open_clip("sample:coffee", size=(60, 40)).frames())
    assert np.abs(next(clip.frames()) - coffee / 4).max() <= 0.5
    assert "Rachel Michetti" in clip.notes[0]


@pytest.mark.parametrize(
    ("given", "cause"), [("bars:2", "only these have variants"), ("pan:cofee", "coffee")]
)
def test_a_wrong_variant_is_refused(open_clip, given, cause):
    with pytest.raises(InputError, match=cause):
        open_clip(f"pattern:{given}")


@pytest.mark.parametrize(("rate", "own"), [(60, [0, 0, 1, 1, 2, 2]), (15, [0, 2, 4, 6, 8, 10])])
def test_a_film_is_played_at_the_rate_asked_for(open_clip, rate, own):
    film = list(open_clip("sample:carphone", frames=11).frames())
    played = open_clip("sample:carphone", frames=6, rate=rate).frames()
    assert all(np.array_equal(frame, film[n]) for frame, n in zip(played, own, strict=True))
    assert open_clip("sample:carphone", rate=rate).count == 4 * rate


def test_the_benchmark_tabulates_a_scene():
    clip = open_scene(PROFILES["data-dimming"], "popup", frames=14)
    row = table_row("popup", measure(clip.design, clip.frames()))
    _, _, flash, *others = (cell.strip() for cell in row.split("|"))
    # The last row spends a whole frame under the full backlight, raised for a duty of 26.
    assert float(flash.split()[0]) == pytest.approx(30 * (255 / 26) ** (1 / 2.2) - 30, abs=0.5)
    assert others[:3] == ["1 of 14 (7.1%)", "1", "165"]


@pytest.mark.slow
@pytest.mark.parametrize(("profile", "patent"), PATENT_OF_PROFILE.items())
def test_a_patents_page_gives_its_flash(profile, patent):
    clips = (open_scene(PROFILES[profile], name) for name in ("popup", "subtitle", "cut"))
    worst = [max(one.flash for one in measure(clip.design, clip.frames())) for clip in clips]
    page = (Path(__file__).parents[3] / f"docs/patents/{patent}.md").read_text()
    assert "is {:.0f}, {:.0f} and {:.0f} grey levels".format(*worst) in page
