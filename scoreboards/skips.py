"""Every way in which a scoreboard may skip a check, relax it, or let the model follow the design.

A skip is named `check.reason`. A check's skips and its comparisons are counted in the same unit,
which the comment above it gives.
"""

from collections import Counter
from collections.abc import Mapping

SKIPS: dict[str, dict[str, str]] = {
    # Input frames
    "framing": {
        "core_busy": "A frame may be dropped, since the vertical-blanking sequence may be running",
        "reset_or_pattern": "A frame may be dropped near a reset, or under a test pattern",
        "lost_lock": "A frame that met a loss of lock may be dropped, or start late",
        "lock_returned": "Lock returned between two lines; frame_sync shows which line came first",
    },
    "decision": {
        "overrun": "errors.overrun tells the model that the frame buffer lost the frame",
        "idle_pass": "The pins tell the model whether an idle sequencer pass applied a decision",
        "solver_deadline": "The LED levels tell the model whether the zone solver just finished",
    },
    # Output frames
    "pixels": {
        "black_frame": "A black frame kept all or part of the picture from the panel",
        "reset": "A reset cut the picture short",
        "lost_lock": "Lines from the loss of lock on are not compared",
        "stale_frame": "The pins tell the model whether a stored frame had just expired",
        "underrun": "The pins tell the model at which pixel the frame buffer ran empty",
        "line_buffer": "The last line of a short frame may stay in the sharpening line buffer",
    },
    "frame_code": {"early_end": "The frame ended before the delay of its backlight"},
    "frame_duty": {
        "backlight_off": "The backlight was held off during the frame",
        "no_whole_period": "The frame ended before a whole PWM period",
    },
    "gamma_references": {"not_written": "No valid write has followed a reset or a bus fault"},
    "syncs": {
        "irregular_frame": "HS and VS are not timed after a frame with missing or uneven lines",
        "short_line": "The first HS is not timed, since a short line may have moved it",
        "commit": "HS and VS are not timed from a new video timing until the next frame",
    },
    "vsync": {
        "commit": "A commit changed the timing between two frames, or under a black one",
        "short_frame": "VS may be late or merged after a short or irregular frame",
    },
    "polarity": {
        "power_on": "The pins give the first polarity, since frames may have been clamped off",
        "balance_threshold": "The pins give the polarity when the DC balance is at its threshold",
    },
    "panel_drive": {
        "cut_short": "A reset or a black frame cut the frame short",
        "commit": "A commit may change the pulses of the last line, or of a black frame",
        "irregular_frame": "Lines were missing or uneven; `line_pulses` checks each line",
    },
    "gate_timing": {
        "cut_short": "A reset or a black frame cut the frame short",
        "commit": "A commit may change the gate outputs of the last line",
        "missing_lines": "Lines were missing, so the pins do not show where the scan waited",
        "link_stopped": "source_clk had stopped, which turns the gates off",
    },
    "panel_image": {
        "unusable_pulses": "The settings place the driver pulses where they cannot show a picture",
        "black_frame": "A black frame began while the last row's gate was on",
        "stored_row": "A commit or the recording's end came before a stored row had been driven",
    },
    # Scans of bare glass
    "glass": {
        "cut_short": "A reset or the loss of the supply cut the scan short",
        "commit": "A commit changed the panel's wiring or its pulses during the scan",
        "stopped_clock": "The pixel clock or source_clk stopped during the scan",
        "discharge": "The discharge signal held every gate on during the scan",
        "slow_link": "The test ran source_clk too slowly to carry a line",
        "irregular_frame": "Lines were missing or uneven, or the next scan began too soon",
        "unusable_pulses": "The settings place the driver pulses where they cannot show a picture",
    },
    "black_frame_start": {
        "input_frame": "An input frame in progress may put the black frame off by a frame time",
        "power_off": "The clamps hide the black frame",
        "commit": "A commit or a stored frame may have moved the timeout; only its end is checked",
    },
    # Latches of the LED chips, and what they hold between those
    "led_levels": {
        "power_off": "The LEDs had no supply, so the chips may have had none",
        "short_frames": "Short frames may have reused a bank of levels during its transfer",
    },
    # Promises about the backlight, on the frames to which they apply
    "promises": {
        "new_settings": "The decision, or the ramp to it, began before a change of settings",
        "gamma_update_failed": "The duty waits for a gamma update that has failed",
        "backlight_unknown": "The backlight was off or changing, so its level was not measured",
        "last_duty_unknown": "The decision before was not measured under the same settings",
    },
    # Pulses of lines that came early or late
    "line_pulses": {
        "long_gap": "The frame has a gap of over two line times",
        "overlap": "The previous line's pulse has not ended, so this one has no edge",
        "hs_position": "The position of HS is not known after a cut frame or a black one",
    },
    # Resets, in a build without power sequencing
    "first_light": {
        "irregular_scan": "The pins show when the backlight came on after a short or retimed scan",
    },
    # PWM periods, and reloads of the duty
    "pwm_period": {"backlight_switching": "The backlight was switched on or off in the period"},
    "backlight_code": {
        "decision_pending": "With no frame to take it, either of two duties is accepted",
        "backlight_switching": "The backlight was switched on or off at the reload",
    },
    # Starts of frames, at which the host's brightness is sampled
    "host_level": {"write_meets_frame": "A write came just then, so either level is accepted"},
    # Updates of the gamma buffer, and idle passes of the sequencer
    "gamma_update": {
        "reset": "A reset came before the update was due",
        "bus_fault": "The gamma buffer refused a byte or held the bus",
        "power_up": "The gamma buffer's power-up time had not passed",
        "commit": "A commit restarts a store that takes longer than the blanking",
        "store_running": "The store before the update had less than a frame time",
    },
    "update_time": {
        "bus_fault": "A held bus may release an update at any time",
        "overdue_commit": "An overdue commit may take effect at any time",
    },
    # Bus transfers
    "gamma_transfer": {
        "reset": "A reset cut the transfer",
        "power_off": "The clamps cut the transfer",
        "bus_fault": "The gamma buffer held SDA or SCL; only bit 14 of each word is checked",
        "commit": "A commit changed the table, the rate or the address during a store",
        "cut_short": "A transfer that was abandoned is compared as far as it got",
    },
    "eeprom_transfer": {
        "reset": "A reset cut the transfer",
        "bus_fault": "The EEPROM held SDA or SCL",
        "new_rate": "The image set the bus up for another pixel clock before its own STOP",
    },
    "eeprom_boot": {"bus_fault": "A valid image may be ignored after a fault on the EEPROM's bus"},
    "led_write": {
        "reset": "A reset may have cut the write, or a pulse before it",
        "power_off": "GSCLK is not counted across a loss of power",
    },
    # Register accesses
    "apb_access": {
        "aborted": "presetn ended the access",
        "reset_or_boot": "PSLVERR is accepted near a reset, and on a write during the boot",
    },
    "register_read": {
        "eeprom_boot": "The EEPROM boot may be writing the register",
        "aborted_write": "A write that presetn ended may or may not have taken effect",
    },
    "status_read": {
        "update": "The read met the vertical-blanking sequence, which updates the register",
        "corrupt_frame": "A loss of lock left the frame's measured size unknown",
        "hidden_picture": "A black frame hid the pixels that decide the CRC or the frame count",
    },
    "irq": {
        "apb_reset": "presetn cut this read, or the last write of an interrupt mask",
        "other_flags": "An enabled bit of the other register, errors or events, may be set",
    },
    "bus_failures": {"reset": "An earlier access met a reset, so it may not have been counted"},
    # Reads of `errors` or `events` in which some bit was accepted at either level
    "error_flags": {
        "access_meets_cause": "The access came just as the bit was being set",
        "lost_lock": "A loss of lock may set the framing errors",
        "reset": "A frame or a loss of lock came near a reset, or under a test pattern",
        "commit": "A commit changed the timing between two frames",
        "short_lines": "Short lines or a short frame may set errors.blanking",
        "gamma_bus_fault": "The gamma buffer refused a byte or held the bus",
        "gamma_bus_busy": "A gamma store had less than a frame time",
        "eeprom_fault": "The EEPROM's bus or its image had a fault",
        "memory_fault": "The memory was slow, in reset, or answered with an error",
        "early_frame": "A frame came before the frame buffer could fetch its first pixel",
        "video_timeout": "A frame ended close to the timeout, so the video may have been lost",
        "clamps": "The clamps may hide the frame that sets events.vblank",
    },
    # Input frames, in tests of what no model can predict
    "prediction": {"pins_only": "The test turned the models off; only pin-level checks ran"},
    "panel_model": {
        "random_registers": "The panel model was suspended under random registers",
        "new_polarity": "A commit may have been changing the polarity of a pin",
    },
    # Commits, and falls of the supply
    "commit_wait": {
        "other_frame_time": "The commit brought another frame time than the test's",
        "stopped_clock": "The pixel clock stopped while the commit waited",
    },
    "power_down": {
        "reset": "A reset turns the supply off with no sequence",
        "failed_supply": "power_good fell, which ends the signals with no delay or black frames",
    },
    "last_frames": {
        "stopped_clock": "The pixel clock stopped, so the black frames may be missing",
        "other_timing": "The timing registers were changed, and may allow no black frame",
        "time_limit": "The sequencer's longest wait for the black frames had passed",
    },
    # Spans in which the supply is on and the panel is not scanned
    "gates_off": {"new_polarity": "A commit may have been changing the polarity of GOE"},
}


def reason_for(skip: str) -> str:
    """Empty for a name that this release does not have, such as one in a stored result."""
    check, _, reason = skip.partition(".")
    return SKIPS.get(check, {}).get(reason, "")


def mostly_skipped(skipped: Mapping[str, int], performed: Mapping[str, int]) -> dict[str, int]:
    """The checks that were skipped more often than they compared, with their skips."""
    totals: Counter[str] = Counter()
    for skip, count in skipped.items():
        totals[skip.partition(".")[0]] += count
    return {check: n for check, n in sorted(totals.items()) if n > performed.get(check, 0)}
