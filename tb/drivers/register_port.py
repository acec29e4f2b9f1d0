"""The register port of a top module in a block test, on whichever bus its build has."""

import logging
from typing import Any

from cocotbext.axi import AxiLiteBus, AxiLiteMaster, AxiResp

from tb.domains import Domain, drive
from tcon_spec.buses import BUS_DOMAINS
from tcon_spec.design import Design


def axi_lite_master(dut: Any, clk: Any) -> AxiLiteMaster:
    logging.getLogger(f"cocotb.{dut._name}.s_axi").setLevel(logging.WARNING)
    return AxiLiteMaster(AxiLiteBus.from_prefix(dut, "s_axi"), clk)


class RegisterPort:
    """Its `domain` starts running, and in reset."""

    def __init__(self, dut: Any, build: Design, period_ps: int) -> None:
        clock, reset = BUS_DOMAINS[build.settings.build.bus]
        self._dut, self.domain = dut, Domain(dut[clock], dut[reset], period_ps)
        self._is_apb, self._master = build.settings.build.bus == "apb", None
        if self._is_apb:
            drive(dut, psel=0, penable=0, pwrite=0, paddr=0, pwdata=0)
        else:
            drive(dut, s_axi_awvalid=0, s_axi_wvalid=0, s_axi_arvalid=0)

    async def access(self, address: int, data: int | None = None) -> int:
        """A read, or with `data` a write. It must not be refused."""
        return await (self._on_apb if self._is_apb else self._on_axi_lite)(address, data)

    async def _on_apb(self, address: int, data: int | None) -> int:
        dut, domain = self._dut, self.domain
        await domain.tick()
        drive(dut, psel=1, paddr=address, pwrite=data is not None, pwdata=data or 0)
        await domain.tick()
        drive(dut, penable=1)
        await domain.until(dut.pready)
        assert not int(dut.pslverr.value)
        word = int(dut.prdata.value)
        await domain.tick()
        drive(dut, psel=0, penable=0)
        return word

    async def _on_axi_lite(self, address: int, data: int | None) -> int:
        # Made only now, since it cannot watch the unknown outputs of a slave before its reset.
        self._master = master = self._master or axi_lite_master(self._dut, self.domain.clk)
        if data is None:
            reply = await master.read(address, 4)
        else:
            reply = await master.write(address, data.to_bytes(4, "little"))
        assert reply.resp == AxiResp.OKAY
        return int.from_bytes(reply.data, "little") if data is None else 0
