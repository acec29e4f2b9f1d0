from myhdl import always, always_comb, always_seq

from rtl_gen.crossing.cdc_sync import cdc_sync
from rtl_gen.hdl import Bundle, Clock, Instances, Signal, flag, instances, module, unsigned


class Call(Bundle):
    """A `request` pulse with a `question`, and later a `done` pulse with `answer` and `error`."""

    def __init__(self, question_bits: int, answer_bits: int) -> None:
        self.request = flag()
        self.question = unsigned(question_bits)
        self.done = flag()
        self.answer = unsigned(answer_bits)
        self.error = flag()


@module
def cdc_handshake(
    near_clock: Clock, far_clock: Clock, near: Call, far: Call, idle: Signal
) -> Instances:
    """Carries one request and its response between two clocks, by a four-phase handshake.

    Pulse `near_request` only while `idle`. `far_question` is stable until `far_done`. Each word is
    stable in a `held_` register while the other domain samples it.

    Either domain may be reset alone. A far reset ends the request with an error, and keeps `idle`
    low. After a near reset the request is executed fully or not at all, and its response is
    dropped.

    Latency: 3 clocks of each domain, plus the far side's own; then as long again until `idle`.
    """
    asking, asking_seen = flag(), flag()
    answered, answered_seen = flag(1), flag()
    serving, orphaned, taking = flag(), flag(), flag()
    held_question = unsigned(len(near.question))
    held_answer, held_error = unsigned(len(far.answer)), flag(1)

    # Each side leaves reset assuming that the other has a request in progress.
    cdc_sync(far_clock, asking, asking_seen, idle=1, name="asking_sync")
    cdc_sync(near_clock, answered, answered_seen, idle=1, name="answered_sync")

    @always_comb
    def near_idle() -> None:
        idle.next = not asking and not answered_seen

    @always_seq(near_clock.edge, near_clock.rst_n)
    def ask() -> None:
        asking.next = near.request or (asking and not answered_seen)
        near.done.next = asking and answered_seen

    @always(near_clock.edge)
    def near_words() -> None:
        if near.request:
            held_question.next = near.question
        if answered_seen:
            near.answer.next = held_answer
            near.error.next = held_error

    @always_comb
    def far_idle() -> None:
        taking.next = asking_seen and not serving and not answered

    # A request is orphaned if the near side abandons it while it is served. It gets no response.
    @always_seq(far_clock.edge, far_clock.rst_n)
    def serve() -> None:
        far.request.next = taking
        serving.next = taking or (serving and not far.done)
        orphaned.next = serving and not far.done and (orphaned or not asking_seen)
        answered.next = asking_seen and (answered or (far.done and not orphaned))
        if far.done:
            held_error.next = far.error

    @always(far_clock.edge)
    def far_words() -> None:
        if taking:
            far.question.next = held_question
        if far.done:
            held_answer.next = far.answer

    return instances()
