import subprocess

from tcon_flow.simulators.icarus import build_icarus


def test_a_source_builds_in_a_folder_with_quotes_and_dollars(tmp_path, monkeypatch):
    monkeypatch.setenv("TCON_CACHE", str(tmp_path / "cache"))
    (folder := tmp_path / """o'clock "$HOME" x""").mkdir()
    (folder / "top.v").write_text('module top; initial $display("ran"); endmodule')
    built = build_icarus([folder / "top.v"], "top")
    assert subprocess.check_output(["vvp", built], text=True) == "ran\n"
