"""Runs the program named by $PEAL as a user would: on files, pipes and terminals.

No test measures speed. A test waits for what it needs, and DEADLINE only bounds a failing one.
"""
import atexit
import os
import re
import select
import subprocess
import tempfile
import textwrap
import time
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PEAL = os.path.abspath(os.environ.get("PEAL", ROOT / "build" / "peal"))
SANITIZED = bool(os.environ.get("PEAL_SANITIZE"))
DEADLINE = 60
CACHE = tempfile.TemporaryDirectory()
atexit.register(CACHE.cleanup)

OK, RUN_TIME_ERROR, USAGE, COMPILE_ERROR, DEADLOCK = range(5)
THREADED = [("--workers", "1"), ("--workers", "4")]
MODES = [*THREADED, ("--seed", "1")]

SANITIZER_REPORT = re.compile(r"\wSanitizer:|\.[ch]:\d+:\d+: runtime error:")

HELLO = "program Hello; begin writeln('hello') end."


def environment(**changes):
    inherited = {name: value for name, value in os.environ.items() if name != "NO_COLOR"}
    return {**inherited, "TERM": "xterm", "XDG_CACHE_HOME": CACHE.name, **changes}


class PealTest(unittest.TestCase):
    """Gives each test a folder of its own, in which peal runs."""

    maxDiff = None

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def program(self, source, name="p.cln"):
        """Writes a program, and returns the name by which peal finds it."""
        data = source if isinstance(source, bytes) else textwrap.dedent(source).lstrip().encode()
        (self.folder / name).write_bytes(data)
        return name

    def start(self, *arguments, **options):
        """Starts peal, with pipes for the streams that `options` leaves open."""
        pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
        settings = {"cwd": self.folder, "env": environment(), "bufsize": 0, **pipes, **options}
        process = subprocess.Popen([PEAL, *map(str, arguments)], **settings)
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process

    def finish(self, process, text=None, status=OK):
        """Ends the input and returns the rest of (output, messages). Any status passes for None."""
        streams = process.communicate(text and text.encode(), timeout=DEADLINE)
        out, err = ((data or b"").decode(errors="backslashreplace") for data in streams)
        self.assertNotRegex(out + err, SANITIZER_REPORT)
        if status is not None:
            self.assertEqual(process.returncode, status, err)
        return out, err

    def peal(self, *arguments, text=None, status=OK, **options):
        return self.finish(self.start(*arguments, **options), text, status)

    def assert_has(self, actual, kept, prose=()):
        """JSON may gain keys, at any depth. Under those of `prose`, only the type must stay."""
        if isinstance(kept, dict):
            for key in kept:
                if key in prose:
                    self.assertIsInstance(actual[key], type(kept[key]))
                else:
                    self.assert_has(actual[key], kept[key], prose)
        elif isinstance(kept, list):
            self.assertEqual(len(actual), len(kept))
            for pair in zip(actual, kept):
                self.assert_has(*pair, prose)
        else:
            self.assertEqual(actual, kept)

    def terminal(self):
        """Returns the (user's, program's) ends of a new terminal."""
        ends = os.openpty()
        for end in ends:
            self.addCleanup(os.close, end)
        return ends

    def read_until(self, stream, wanted):
        """Reads from a descriptor or file until `wanted` has come, and returns all it read."""
        descriptor = stream if isinstance(stream, int) else stream.fileno()
        seen, give_up = b"", time.monotonic() + DEADLINE
        while wanted.encode() not in seen:
            readable, _, _ = select.select([descriptor], [], [], max(0, give_up - time.monotonic()))
            more = os.read(descriptor, 65536) if readable else b""
            self.assertTrue(more, f"{wanted!r} never came, only {seen[-200:]!r}")
            seen += more
        return seen.decode()

    def wait_until(self, condition, what):
        give_up = time.monotonic() + DEADLINE
        while not condition():
            self.assertLess(time.monotonic(), give_up, f"never saw {what}")
            time.sleep(0.002)
