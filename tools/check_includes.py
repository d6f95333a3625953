#!/usr/bin/env python3
"""Holds the headers to the diagram in docs/architecture.md: includes point only down."""

import re
import sys
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ARROWS = re.findall(
    r"^ +([\w &]+) --> ([\w &]+)$", (ROOT / "docs/architecture.md").read_text(), re.M
)


@cache
def rooms_below(room: str) -> frozenset[str]:
    direct = {
        own for left, right in ARROWS if room in left.split(" & ") for own in right.split(" & ")
    }
    return frozenset(direct.union(*map(rooms_below, direct)))


def faults() -> list[str]:
    found = []
    for header in sorted((ROOT / "include/etr").glob("*/**/*.hpp")):
        room = header.relative_to(ROOT / "include/etr").parts[0]
        for other in re.findall(r'#include "etr/(\w+)/', header.read_text()):
            if other != room and other not in rooms_below(room):
                found.append(f"{header.relative_to(ROOT)}: {other}/ is not below {room}/")
    return found


if __name__ == "__main__":
    sys.exit("\n".join(faults()) or 0)
