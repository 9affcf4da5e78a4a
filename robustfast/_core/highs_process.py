"""The process in which HiGHS runs. It reads pickled models, and writes pickled answers.

It is run as a script, and imports nothing of robustfast.
"""

import os
import pickle
import queue
import signal
import sys
import threading
import time
from typing import IO, Any


def _listen(requests: "queue.SimpleQueue[Any]") -> None:
    """End the process as soon as the caller has gone, even in the middle of a solve."""
    try:
        while True:
            requests.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def _serve(answers: IO[bytes]) -> None:
    from scipy.optimize import milp

    requests: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=[requests], daemon=True).start()
    while True:
        arguments, stop_at, seconds = requests.get()
        options = {"mip_rel_gap": 0.0, "time_limit": max(min(stop_at - time.time(), seconds), 0.0)}
        began = time.perf_counter()
        answer = milp(**arguments, options=options)
        pickle.dump((dict(answer), time.perf_counter() - began), answers)
        answers.flush()


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the caller decides what Ctrl-C means
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # HiGHS prints stray lines
    _serve(channel)
