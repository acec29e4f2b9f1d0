"""A cocotb module with no test. Loaded beside a patent's, it saves that one's transactions."""

import pickle
from pathlib import Path

from scoreboards.patent import PatentScoreboard

_finish = PatentScoreboard.finish


def finish(board):
    Path("recorded.pickle").write_bytes(pickle.dumps(board))
    _finish(board)


PatentScoreboard.finish = finish
