import os
import platform
import re
import sys
import tempfile
from pathlib import Path

from benchmark import (
    accuracy,
    assembly,
    balancing,
    batches,
    dialects,
    figures,
    fitting,
    flam3,
    flame_speed,
    flames,
    key_frames,
    overheads,
    previews,
    scaling,
    small_pictures,
    speed,
    spin_speed,
    video,
    waiting,
    whole_sets,
)

PARTS = {
    part.__name__.removeprefix("benchmark."): part.run
    for part in (
        flam3,
        speed,
        whole_sets,
        figures,
        overheads,
        waiting,
        previews,
        accuracy,
        balancing,
        batches,
        small_pictures,
        scaling,
        flames,
        dialects,
        flame_speed,
        key_frames,
        spin_speed,
        assembly,
        video,
        fitting,
    )
}


def processor() -> str:
    description = Path("/proc/cpuinfo")
    found = description.exists() and re.search(r"model name\s*: (.*)", description.read_text())
    return found[1] if found else platform.machine()


def main(names: list[str]) -> None:
    if unknown := set(names) - set(PARTS):
        sys.exit(f"no part {', '.join(unknown)}; choose from {', '.join(PARTS)}")
    print(f"{processor()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    for name in names or PARTS:
        print(f"\n## {name}", flush=True)
        with tempfile.TemporaryDirectory() as folder:
            PARTS[name](Path(folder))


main(sys.argv[1:])
