"""A Dask scheduler or worker for the tests, on 127.0.0.1 only.

python -m tests.runtime.cluster_node          prints the scheduler's address
python -m tests.runtime.cluster_node ADDRESS  a worker, killed at its nth unit if DIE_AT is n

With TILE, it groups pieces in tiles of that side, and so makes other units than its client.
"""

import asyncio
import itertools
import os
import signal
import sys

import distributed

from ifsrender.film.channels import Channels
from ifsrender.samplers.pieces import sampler

HOST = "127.0.0.1"


def forbid_discovery(host, *_, **__):
    """Stands in for Dask's address discovery, which opens a socket towards `host`."""
    assert host == HOST, f"Dask tried to find its address by way of {host}"
    return HOST


async def serve(address):
    local = {"host": HOST, "dashboard": False, "dashboard_address": f"{HOST}:0"}
    node = (
        distributed.Worker(address, nthreads=1, **local)
        if address
        else distributed.Scheduler(port=0, **local)
    )
    async with node:
        print(node.address, flush=True)
        await node.finished()


def die_at(last):
    numbers, blank = itertools.count(1), Channels.blank

    def dying(*arguments):
        if next(numbers) == last:
            os.kill(os.getpid(), signal.SIGKILL)
        return blank(*arguments)

    Channels.blank = dying


if __name__ == "__main__":
    distributed.utils._get_ip = forbid_discovery
    die_at(int(os.environ.get("DIE_AT", 0)))
    sampler._TILE = int(os.environ.get("TILE", sampler._TILE))
    asyncio.run(serve(sys.argv[1] if sys.argv[1:] else None))
