"""What `atomic` and `when` cost, and how they fare in native code and under a signal."""
import re
import signal

from harness import MODES, ROOT, PealTest

PROGRAMS = ROOT / "tests/programs/atomics"

PARTS = """
    (*$O+*) (*$W-*)
    program Parts;
    var Inside, Outside, Lent, Used, Unused, Own; Pair: record Near, Far: integer end;
    procedure Bump(var V); begin inc(V) end;
    procedure Keep(var W); begin inc(W) end;
    procedure Called; begin inc(Pair.Near) end;
    procedure Both;
    begin
      atomic begin inc(Inside); Bump(Lent); Called; Used := 1 end;
      inc(Outside); inc(Pair.Far); Keep(Outside); signal(Used); signal(Unused); writeln
    end;
    procedure Alone; begin atomic inc(Own); inc(Lent) end;
    begin cobegin Both; Both; Alone coend; atomic inc(Outside) end."""


class AtomicsTest(PealTest):
    def test_only_what_a_statement_touches_is_guarded(self):
        for flags in [], ["--race-free"]:
            listing = "".join(self.peal(self.program(PARTS), *flags))
            guarded = re.findall(r"(?m)^ *(\d+) .*(?:GUARDED|guarded).*?(?:; (\w+))?$", listing)
            self.assertEqual(set(guarded), {("4", "V"), ("6", "Pair"), ("9", "Inside"),
                                            ("9", "Used"), ("10", "Used"), ("12", "Lent")})

    def test_a_write_disturbs_only_those_who_read_that_element(self):
        _, report = self.peal(PROGRAMS / "when_many_waiters.cln", "--workers", 1, "--stats")
        self.assertLess(int(re.search(r"switches +(\d+)", report)[1]), 3 * 10000)

    def test_native_code(self):
        for name in "counters", "one_step", "when_buffer", "when_hears_every_writer":
            path = PROGRAMS / f"{name}.cln"
            wanted = re.findall(r"! out (.*) \*\)", path.read_text())
            for workers in 1, 4:
                with self.subTest(name, workers=workers):
                    out, _ = self.peal(path, "--engine", "native", "--workers", workers)
                    self.assertEqual(out.splitlines(), wanted)

    def test_native_code_catches_an_overflow(self):
        _, err = self.peal(PROGRAMS / "fetchadd_overflows.cln", "--engine", "native", status=1)
        self.assertIn("fetchadd(A[2], 2), when it is 9223372036854775807", err)

    def test_a_signal_ends_a_statement_without_end(self):
        file = self.program("""
            program Hog;
            var X;
            procedure Spin; begin atomic repeat X := 1 - X; writeln(X) forever end;
            begin cobegin Spin; Spin coend end.""")
        for mode in MODES:
            process = self.start(file, *mode,
                                 preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
            self.read_until(process.stdout, "1\n")
            process.send_signal(signal.SIGINT)
            self.finish(process, status=-signal.SIGINT)
