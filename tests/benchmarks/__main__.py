"""Every figure of docs/speed.md, as its tables: python -m tests.benchmarks [PART ...]"""

import subprocess
import sys

PARTS = "solving", "scaling", "following", "drawing", "mapping", "window", "loading", "rows"

for part in sys.argv[1:] or PARTS:  # a process for each, so that none warms up another
    if part not in PARTS:
        sys.exit(f"{part!r} is no part of the benchmark: choose from {', '.join(PARTS)}")
    print(f"\n## {part.title()}\n", flush=True)
    subprocess.run([sys.executable, "-m", f"tests.benchmarks.{part}"], check=True)
