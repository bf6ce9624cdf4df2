#!/usr/bin/env python3
"""An example probe: given a component's name, it prints one reading.

    anomaly-lab search --preset shop --probe examples/probe.py

It makes up a minute's count of errors for the shop, in which `login` is failing. For a real system,
let `measure` ask your service, database or monitoring tool. Each call must give a fresh reading, so
a probe that counts events should wait out its step. To report a failure, exit with status 1.
"""

import random
import sys

ERRORS_PER_MINUTE = {
    "checkout": 2,
    "cart": 10,
    "login": 9,
    "search": 8,
    "images": 14,
    "reviews": 2,
    "shipping": 4,
}
REQUESTS_PER_MINUTE = 2_000


def measure(name: str) -> int:
    chance = ERRORS_PER_MINUTE[name] / REQUESTS_PER_MINUTE
    return sum(random.random() < chance for _ in range(REQUESTS_PER_MINUTE))


if __name__ == "__main__":
    if len(sys.argv) != 2 or sys.argv[1] not in ERRORS_PER_MINUTE:
        sys.exit(
            f"This example probes the preset shop. Name one of: {', '.join(ERRORS_PER_MINUTE)}."
        )
    print(measure(sys.argv[1]))
