#!/usr/bin/env python3
"""Hold the two engines against each other on generated programs: compare.py PEAL FIRST LAST

Under one seed they must give the same output, status and message. A sequential program must also
give those on threads, where native code runs more of the instructions itself. So must a run that
has only some of its modules in the cache.
"""
import os
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from generate import Generator
from typed.running import without_notes

ENDINGS = {0: "ended", 1: "faulted", 4: "deadlocked"}
TIMEOUT = 120


def run(peal, path, engine, flags):
    done = subprocess.run([peal, "run", path.name, "--engine", engine, *flags], cwd=path.parent,
                          env={**os.environ, "XDG_CACHE_HOME": str(path.parent)},
                          stdin=subprocess.DEVNULL, capture_output=True, timeout=TIMEOUT)
    return done.returncode, done.stdout, without_notes(done.stderr)


def run_in_part(peal, path, flags):
    for module in sorted(path.parent.glob("peal/*.so"))[::2]:
        module.unlink()
    return run(peal, path, "auto", flags)


def compare(peal, folder, number):
    """Returns how the program's last run ended, or None if the engines differ."""
    generator = Generator(number)
    path = folder / str(number) / f"generated{number}.cln"
    path.parent.mkdir()
    path.write_text(generator.program())
    promise = ["--race-free"] * (number % 6 < 2)
    modes = [["--seed", str(seed)] for seed in range(5)] if generator.concurrent else [[]]
    for flags in modes:
        interpreted, native = (run(peal, path, engine, flags + promise)
                               for engine in ("interp", "native"))
        if interpreted == native and flags is modes[-1]:
            native = run_in_part(peal, path, flags + promise)
        if interpreted != native or native[0] not in ENDINGS:
            print(f"FAIL generate.py {number}, {' '.join(flags + promise)}")
            for status, out, err in interpreted, native:
                print(f"  status {status}, output ...{out[-80:]!r}, message {err[:300]!r}")
            return None
    return ENDINGS[native[0]]


def main():
    peal, numbers = os.path.abspath(sys.argv[1]), range(int(sys.argv[2]), int(sys.argv[3]) + 1)
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(os.cpu_count()) as pool:
        endings = Counter(pool.map(lambda number: compare(peal, Path(folder), number), numbers))
    failed = endings.pop(None, 0)
    print(", ".join(f"{count} {ending}" for ending, count in sorted(endings.items())))
    print(f"{len(numbers) - failed} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
