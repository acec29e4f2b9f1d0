"""Requests from one clock domain to another, with either side reset at any time."""

from itertools import permutations
from typing import Any

import cocotb
from cocotb.triggers import Timer
from numpy.random import Generator

from tb.catalog import block_test
from tb.domains import Domain, drive, random_bits, reset, unrelated_periods
from tcon_spec.design import Design


class _Sides:
    def __init__(self, dut: Any, rng: Generator) -> None:
        self.dut, self.rng = dut, rng
        self.near = Domain(dut.near_clk, dut.near_rst_n)
        self.far = Domain(dut.far_clk, dut.far_rst_n)
        self.asked: list[int] = []
        self.served: dict[int, tuple[int, int]] = {}  # the answer and error of each request
        self.longest_service = 4
        drive(dut, near_request=0, near_question=0, far_done=0, far_answer=0, far_error=0)

    async def serve(self) -> None:
        dut, rng, question, left = self.dut, self.rng, None, 0
        while True:
            await self.far.tick()
            answer = random_bits(rng, len(dut.far_answer)), int(rng.random() < 0.3)
            drive(dut, far_done=0, far_answer=answer[0], far_error=answer[1])
            if not int(dut.far_rst_n.value):
                question = None
            elif int(dut.far_request.value):
                assert question is None, "a second request came during the first"
                question = int(dut.far_question.value)
                left = int(rng.integers(self.longest_service))
                assert question in self.asked[-2:], "nobody asked that"
                assert question not in self.served, "one request was served twice"
            elif question is not None:
                assert int(dut.far_question.value) == question
                if left == 0:
                    drive(dut, far_done=1)
                    self.served[question], question = answer, None
                left -= 1

    async def ask(self) -> int:
        await self.near.tick()
        await self.near.until(self.dut.idle)
        self.asked.append(random_bits(self.rng, len(self.dut.near_question)))
        drive(self.dut, near_request=1, near_question=self.asked[-1])
        await self.near.tick()
        drive(self.dut, near_request=0, near_question=0)
        return self.asked[-1]

    async def reply(self) -> tuple[int, int]:
        await self.near.until(self.dut.near_done)
        error = int(self.dut.near_error.value)
        answer = 0 if error else int(self.dut.near_answer.value)
        await self.near.tick()
        assert not int(self.dut.near_done.value), "done is longer than a clock"
        return answer, error

    async def _done_as_the_answer_changes(self) -> None:
        """Any earlier, it would be copied while the far side may still be changing it."""
        await self.dut.near_answer.value_change
        await self.near.tick()
        assert int(self.dut.near_done.value)

    async def call(self) -> None:
        question = await self.ask()
        changed = cocotb.start_soon(self._done_as_the_answer_changes())
        reply = await self.reply()
        changed.cancel()
        answer, error = self.served[question]
        assert reply == (0 if error else answer, error)


async def _started(dut: Any, rng: Generator) -> _Sides:
    sides = _Sides(dut, rng)
    await reset([sides.near, sides.far])
    cocotb.start_soon(sides.serve())
    return sides


@block_test("tcon_cdc_handshake")
async def test_each_call_gets_its_own_answer(dut: Any, design: Design, rng: Generator) -> None:
    sides = await _started(dut, rng)
    for period in unrelated_periods(rng):
        sides.far.run(period)
        for order in permutations([sides.near, sides.far]):
            await reset(order)
            for _ in range(5):
                await sides.call()
    assert list(sides.served) == sides.asked


@block_test("tcon_cdc_handshake", seeded=True)
async def test_a_reset_of_one_side_never_gives_a_wrong_answer(
    dut: Any, design: Design, rng: Generator
) -> None:
    sides = await _started(dut, rng)
    for period in unrelated_periods(rng):
        sides.far.run(period)
        for step in range(8):
            moment = Timer(1 + int((step + rng.random()) * (period + sides.near.period_ps)), "ps")

            sides.longest_service = 60  # so that an abandoned request outlasts the reset
            await sides.ask()
            await moment
            await reset([sides.near], among=[sides.far])
            sides.longest_service = 4
            await sides.call()

            question = await sides.ask()
            replying = cocotb.start_soon(sides.reply())
            await moment
            await reset([sides.far], among=[sides.near])
            answer, error = await replying
            assert error or (answer, error) == sides.served[question]
            await sides.call()
