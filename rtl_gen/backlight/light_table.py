from myhdl import always_comb, concat

from rtl_gen.common.delay import delay
from rtl_gen.common.ram import ram
from rtl_gen.hdl import Bundle, Clock, Instances, Signal, flag, instances, module, unsigned, wire


@module
def light_table(
    clock: Clock,
    write: Bundle,
    bank: Signal,
    walking: Signal,
    output_light: Bundle,
    input_light: Bundle,
    knee: Signal,
    knee_light: Signal,
) -> Instances:
    """Q(d), the panel's light at each grey level, for the level map's two readers and the knee.

    The knee shares a RAM with `input_light`, and reads it while the map is not `walking`. Latency:
    1 clock for the readers, 3 for the knee.
    """
    held_knee, enable, shared_address = unsigned(8), flag(), unsigned(9)
    delay(clock, knee, held_knee, 1, name="knee_register")

    @always_comb
    def share() -> None:
        enable.next = input_light.enable or not walking
        shared_address.next = (
            concat(input_light.address, bank) if walking else concat(held_knee, bank)
        )

    ram(clock, write, enable, shared_address, input_light.data, name="input_side")
    delay(clock, input_light.data, knee_light, 1, name="light_register")
    output_address = unsigned(9)
    wire(output_address, output_light.address, bank)
    ram(clock, write, output_light.enable, output_address, output_light.data, name="output_side")
    return instances()
