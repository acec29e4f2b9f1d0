"""Each way for a job to go wrong, and one that does not."""

import os
import signal

import pytest
from cocotb.triggers import Timer

from tb.catalog import block_test


@block_test("tcon_pwm", seeded=True)
async def test_mismatch(dut, design, rng):
    await Timer(1, "ns")
    raise AssertionError(f"pixel {rng.integers(10**9)} is <b>wrong</b>\x01")


@block_test("tcon_pwm")
async def test_skips(dut, design, rng):
    pytest.skip("not today")


@block_test("tcon_pwm", seconds=1)
async def test_hangs(dut, design, rng):
    while True:
        await Timer(1, "ns")


@block_test("tcon_pwm")
async def test_simulator_is_killed(dut, design, rng):
    os.kill(os.getpid(), signal.SIGKILL)


@block_test("tcon_pwm")
async def test_simulator_leaves_early(dut, design, rng):
    os._exit(0)


@block_test("tcon_pwm")
async def test_worker_is_killed(dut, design, rng):
    os.kill(os.getppid(), signal.SIGKILL)
    await test_hangs(dut, design, rng)


@block_test("tcon_pwm")
async def test_works(dut, design, rng):
    await Timer(1, "ns")
