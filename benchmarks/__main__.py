"""Every benchmark, one after another. The peers come with `pip install -e ".[benchmarks]"`."""

import subprocess
import sys

NAMES = ("search", "lookup", "references", "check", "merging", "formats", "library")

if __name__ == "__main__":
    chosen = sys.argv[1:] or NAMES
    if not set(chosen) <= set(NAMES):
        raise SystemExit(f"Name any of {', '.join(NAMES)}, or none for all.")
    # Apart, so that one's memory and caches do not colour the next.
    runs = [subprocess.run([sys.executable, "-m", f"benchmarks.{name}"]) for name in chosen]
    raise SystemExit(max(abs(run.returncode) for run in runs))
