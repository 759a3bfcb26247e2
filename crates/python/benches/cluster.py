"""One large log on a cluster of one worker and of two, on loopback.

Usage: cluster.py OPENSSH_LOG SCRATCH_FILE GIGABYTES. The scratch file is made of copies of the log,
unless it exists.
"""

import resource
import sys
import time
from importlib import import_module
from pathlib import Path

from timing import print_row

from nerode.dask import grep

PATTERNS = [
    r"Accepted password for (?P<user>\S+)",
    r"Failed password for (?P<user>\S+) from (?P<address>\S+)",
]


def peak_memory() -> int:
    """In KiB, on Linux."""
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def main() -> None:
    distributed, scratch = import_module("distributed"), Path(sys.argv[2])
    if not scratch.exists():
        log = Path(sys.argv[1]).read_bytes().rstrip() + b"\r\n"
        with scratch.open("wb") as file:
            file.writelines([log] * round(float(sys.argv[3]) * 1e9 / len(log)))
    print_row("Workers", "Rows", "Seconds", "GB/s", "Peak memory of a worker, MB")
    print_row(*["---"] * 5)
    for workers in 1, 2:
        cluster = distributed.LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        )
        with cluster, distributed.Client(cluster) as client:
            # The workers import pandas here, before the clock starts.
            len(grep(PATTERNS[0], sys.argv[1], blocksize=10_000))
            for pattern in PATTERNS:
                began = time.perf_counter()
                rows = len(grep(pattern, scratch))
                took, peak = time.perf_counter() - began, max(client.run(peak_memory).values())
                rate = scratch.stat().st_size / took / 1e9
                print_row(workers, f"{rows:,}", f"{took:.1f}", f"{rate:.1f}", peak * 1024 // 10**6)


if __name__ == "__main__":
    main()
