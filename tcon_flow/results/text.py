"""A run in a few lines, for the terminal."""

from pathlib import Path

from tcon_flow.report.words import (
    compared_text,
    counted,
    described,
    inputs_text,
    miss_rule,
    skipped_text,
)
from tcon_flow.results.result import MODEL, RunResult


def summary(result: RunResult, out: Path, waves: str | None = None) -> str:
    timing = result.settings.video.timing
    assert timing
    frames = f"{counted(result.frames, 'frame')} of {timing.width}x{timing.height}"
    lines = [("Input", inputs_text(result.inputs)), ("Settings", described(result.settings))]
    if result.simulator == MODEL:
        verdict = f"MODELLED {frames}; no Verilog was checked"
    else:
        verdict = (
            f"{'PASSED' if result.passed else 'FAILED'} {frames} on {result.simulator}: "
            f"{counted(result.comparisons, 'comparison')}, {counted(result.mismatches, 'mismatch')}"
        )
        if result.compared:
            lines.append(("Compared", compared_text(result.compared, result.extra_frames)))
        lines += _checked(result)
        lines.append(("Skipped", skipped_text(result.skipped) if result.skipped else "none"))
        if result.not_simulated:
            lines.append(("Not simulated", ", ".join(result.not_simulated)))
    if result.passed:
        lines += _figures(result)
    else:
        lines += [("First mismatch", str(result.first_mismatch)), ("Replay", result.replay or "")]
    if waves:
        lines.append(("Waves", str(out / waves)))
    lines.append(("Report", str(out / "report.html")))
    text = "\n".join([verdict, *(f"  {label:17}{value}" for label, value in lines)])
    return text.encode(errors="backslashreplace").decode()  # a file's name may not be UTF-8


def _checked(result: RunResult) -> list[tuple[str, str]]:
    width = max(len(check.name) for check in result.checks)
    digits = len(f"{max(check.comparisons for check in result.checks):,}")
    return [
        (
            "" if index else "Checked",
            f"{check.name:{width}}  {check.comparisons:{digits},}"
            + (f"  ({check.mismatches:,} wrong)" if check.mismatches else "")
            + ("" if check.comparisons or check.mismatches else "  (not reached)"),
        )
        for index, check in enumerate(result.checks)
    ]


def _figures(result: RunResult) -> list[tuple[str, str]]:
    saved = f"{result.saving:.1%}"
    if result.settled_saving is not None:
        saved = f"{result.settled_saving:.1%} once settled, {saved} over all frames"
    if (brightness := result.settings.backlight.brightness) < 255:
        saved += f" ({1 - brightness / 255:.1%} by the brightness alone)"
    quality = "every frame is shown exactly"
    if result.psnr_lowest is not None:
        quality = f"{result.psnr_lowest:.1f} dB in the worst frame"
    if result.frames_below_psnr:
        quality += f"; {result.frames_below_psnr:,} below {result.settings.backlight.psnr:g} dB"
        if result.floor_shortfall_is_lag:
            quality += " (frame_buffer.enabled=true removes the lag)"
        elif result.settings.panel.bits == 6:
            quality += " (the floor does not allow for a 6-bit panel's rounding)"
    lines = [("Backlight saved", saved), ("PSNR as shown", quality)]
    if result.greys_lost is not None:
        loss = f"{counted(result.greys_lost, 'grey level')} lost, CIEDE2000 {result.ciede2000:.1f}"
        if result.flicker is not None:
            loss += f", flicker of {counted(result.flicker, 'grey level')}"
        lines.append(("At worst", loss))
    if result.flash is not None:
        lines.append(("Flash", f"{counted(result.flash, 'grey level')}, on a scanned panel"))
    if result.misses is not None:
        missed = f"{result.misses:,} of {counted(result.frames, 'frame')}"
        lines.append(("Misses", f"{missed} ({miss_rule(result.settings)})"))
    if result.black_level is not None and result.halo is not None:
        contrast = result.settings.panel.contrast
        leaks = f"{result.black_level * contrast:.1%} of that at full backlight"
        lines.append(("Black level", f"{leaks}, with a halo of {result.halo * contrast:.1%}"))
    if (sticking := result.oled_wear.get("sticking_saved")) is not None:
        lines.append(("Image sticking", f"{sticking:.1%} less, as modelled"))
    return lines + [("Warning", warning) for warning in result.warnings]
