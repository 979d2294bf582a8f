"""Only base/os/ may call the operating system, so that a port is one more folder there."""
import re
import unittest

from harness import ROOT

NOT_THE_PRODUCT = {"tests", "bench", "examples"}
ISO_C = """assert ctype errno float inttypes limits math setjmp stdalign stdarg stdatomic stdbool
           stddef stdint stdio stdlib string"""
LIBRARIES = "getopt iconv jansson xxhash sanitizer/[a-z_]+ urcu/[a-z-]+"
PORTABLE = re.compile(rf"({'|'.join((ISO_C + ' ' + LIBRARIES).split())})\.h")

# What needs no header, or comes with one that is allowed or that base/os/ includes.
SYSTEM = re.compile(r"""\bpthread_\w+ | \bPTHREAD_\w+ | \bSIG[A-Z]{3,6}\b(?<!SIGNAL) | \benviron\b
    | \b(?:sched_(?:yield|[gs]etaffinity) | clock_(?:gettime|nanosleep) | nanosleep | fileno
         | fdopen | fopencookie | popen | system | realpath | mk[ds]temp | raise | kill
         | sig(?:action|procmask|timedwait))\(
    | "/(?:proc|dev|sys)/ | \.incbin | \.pushsection""", re.X)


def system_calls(text):
    code = re.sub(r"(?s)/\*.*?\*/", "", text)
    headers = re.findall(r"(?m)^\s*#\s*include <(.*)>", code)
    return [header for header in headers if not PORTABLE.fullmatch(header)] + SYSTEM.findall(code)


def product_files():
    for folder in (path.parent for path in ROOT.glob("*/CMakeLists.txt")):
        if folder.name not in NOT_THE_PRODUCT:
            yield from folder.rglob("*.[ch]")


class PortabilityTest(unittest.TestCase):
    def test_nothing_else_calls_the_system(self):
        found = {str(path.relative_to(ROOT)): system_calls(path.read_text())
                 for path in product_files()}
        self.assertIn("sched/life.c", found)
        self.assertEqual({path: calls for path, calls in found.items()
                          if calls and not path.startswith("base/os/")}, {})

    def test_the_search_sees_what_base_does(self):
        for name, call in [("latch", "sys/eventfd.h"), ("thread", "pthread_create"),
                           ("clock", "clock_gettime("), ("loader", '"/proc/')]:
            self.assertIn(call, system_calls((ROOT / f"base/os/linux/{name}.c").read_text()))
