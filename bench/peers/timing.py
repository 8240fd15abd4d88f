"""What the Python programs share. See contest.ts for the protocol."""

import json
import re
import resource
import sys
import time
from pathlib import Path

ENTRY, FOLDER, MOST_RUNS = sys.argv[1], Path(sys.argv[2]), int(sys.argv[3])


def peak_bytes(who):
    """On Linux, getrusage of this process would include the memory of the parent that forked it."""
    status = Path("/proc/self/status")
    if who == resource.RUSAGE_SELF and status.exists():
        return 1024 * int(re.search(r"VmHWM:\s*(\d+)", status.read_text())[1])
    return resource.getrusage(who).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def timed(work):
    start = time.perf_counter()
    result = work()
    return 1000 * (time.perf_counter() - start), result


def measure(work, warm_ups=2, least=3, seconds=3, who=resource.RUSAGE_SELF):
    """Times `work` at least `least` times, then for `seconds`, up to MOST_RUNS. Returns its last result."""
    cold = [timed(work)[0] for _ in range(warm_ups)]
    times = []
    while True:
        milliseconds, result = timed(work)
        times.append(milliseconds)
        if len(times) >= least and (len(times) >= MOST_RUNS or sum(times) >= 1000 * seconds):
            print(json.dumps(dict(first=(cold + times)[0], times=times, peakBytes=peak_bytes(who))))
            return result
        del result
