"""A serving process whose operation the request steers. Takes the seconds of its drain.

It warms up until it reads a line. Seed 1 works until the time limit, and seed 2 fails.
"""

import logging
import sys
import time
import warnings
from dataclasses import replace

from cellplan._transport.wire import Address
from cellplan_services.runtime.process import run
from cellplan_services.runtime.security import Security
from cellplan_services.runtime.settings import Settings
from tests.runtime.toy import ANSWER, toy


def operation(request, watch):
    if request.options.seed == 1:
        watch.limit_to(request.options.time_limit)
        while not watch.time_is_up():
            time.sleep(0.01)
    if request.options.seed == 2:
        name = request.plant.parts[0].name
        warnings.warn(name, stacklevel=1)
        logging.getLogger("library").error("lost %s", name, exc_info=ValueError(name))
        raise KeyError(name)
    return ANSWER


if __name__ == "__main__":
    anywhere = Address("127.0.0.1", 0)
    run(
        replace(toy(operation), warm_up=sys.stdin.readline),
        Settings(
            listen=anywhere,
            metrics=anywhere,
            concurrency=2,
            queue=0,
            max_seconds=600,
            drain_seconds=float(sys.argv[1]),
            security=Security(),
        ),
    )
