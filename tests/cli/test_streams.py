"""Every command, on standard streams that do not block or cannot be written."""
import fcntl
import json
import os
import select
from pathlib import Path

from harness import COMPILE_ERROR, DEADLOCK, HELLO, OK, ROOT, USAGE, PealTest

ECHO = "program Echo; var N; begin read(N); writeln(N) end."
MANY_OUTCOMES = """
    program Many;
    var K, Pick;
    begin Pick := random mod 12; for K := 1 to 1000 do write(Pick, ' and so on ') end."""
SCHEDULE = ROOT / "tests/stress/format_1.json"
SMALLEST_PIPE, SET_PIPE_SIZE = 4096, 1031


class NonBlockingTest(PealTest):
    def wait_until_asleep_or_ended(self, process):
        status = Path(f"/proc/{process.pid}/status")
        self.wait_until(lambda: process.poll() is not None or "State:\tS" in status.read_text(),
                        "peal wait")

    def feed_late(self, text, *arguments, status=OK):
        """Gives half of the input, and the rest only when peal has found the pipe empty."""
        reading, writing = os.pipe()
        os.set_blocking(reading, False)
        with open(reading, "rb") as source, open(writing, "w") as sink:
            process = self.start(*arguments, stdin=source)
            sink.write(text[:len(text) // 2])
            sink.flush()
            self.wait_until(lambda: not select.select([source], [], [], 0)[0], "peal read")
            self.wait_until_asleep_or_ended(process)
            sink.write(text[len(text) // 2:])
        return self.finish(process, status=status)[0]

    def drain_late(self, stream, *arguments, status=OK):
        """Reads a stream only when peal has filled its pipe."""
        reading, writing = os.pipe()
        os.set_blocking(writing, False)
        fcntl.fcntl(writing, SET_PIPE_SIZE, SMALLEST_PIPE)
        with open(reading) as source:
            with open(writing, "w") as sink:
                process = self.start(*arguments, **{stream: sink})
                self.wait_until(lambda: not select.select([], [sink], [], 0)[1], "a full pipe")
            self.wait_until_asleep_or_ended(process)
            text = source.read()
        self.finish(process, status=status)
        self.assertGreater(len(text), SMALLEST_PIPE)
        return text

    def test_the_input_of_a_program(self):
        for command in "stress --runs 1", "verify --outcomes", "compare --runs 1 --engine interp":
            with self.subTest(command):
                out = self.feed_late("1234\n", *command.split(), "--json", self.program(ECHO))
                if not command.startswith("compare"):
                    self.assertEqual(json.loads(out)["outcomes"][0]["output"], "1234\n")

    def test_a_file_that_is_standard_input(self):
        report = self.peal("stress", "--json", "--runs", 3, self.program(HELLO))[0]
        self.assertEqual(self.feed_late(HELLO, "run", "-"), "hello\n")
        self.feed_late(HELLO, "check", "-")
        self.feed_late(report, "stress", "--merge", "--runs", 3, "-")
        saved = self.start("replay", SCHEDULE)
        self.finish(saved, status=None)
        self.feed_late(SCHEDULE.read_text(), "replay", "-", status=saved.returncode)

    def test_standard_output(self):
        file = self.program(MANY_OUTCOMES)
        for command in "verify --outcomes", "stress --runs 300":
            report = json.loads(self.drain_late("stdout", *command.split(), "--json", file))
            self.assertEqual(len(report["outcomes"]), 12)
        self.assertEqual(self.drain_late("stdout", "build", "--emit-c", file),
                         self.peal("build", "--emit-c", file)[0])

    def test_standard_error(self):
        wrong = [self.program("program P; begin X := 1 end.")] * 100
        self.assertEqual(self.drain_late("stderr", "check", *wrong, status=COMPILE_ERROR),
                         self.peal("check", *wrong, status=COMPILE_ERROR)[1])
        outcomes = self.drain_late("stderr", "verify", "--outcomes", self.program(MANY_OUTCOMES))
        self.assertRegex(outcomes, r"\np.cln: .*\n$")


class LostReportTest(PealTest):
    def status(self, stream, command):
        """With that stream on a full disk; and it is the same if the stream is closed."""
        with open("/dev/full", "w") as full:
            on_full = self.start(*command.split(), **{stream: full})
        closed = self.start(*command.split(),
                            preexec_fn=lambda: os.close(1 if stream == "stdout" else 2))
        self.finish(on_full, status=None)
        self.finish(closed, status=on_full.returncode)
        return on_full.returncode

    def test_a_lost_report_is_no_success(self):
        self.program(HELLO)
        for stream, commands in [
            ("stdout", ["--help", "--version", "help run", "verify -h", "build --emit-c p.cln",
                        "stress --json --runs 1 p.cln", "verify --json p.cln",
                        "compare --runs 1 --engine interp p.cln"]),
            ("stderr", ["stress --runs 1 p.cln", "verify p.cln", "run --stats p.cln"]),
        ]:
            for command in commands:
                with self.subTest(command):
                    self.assertEqual(self.status(stream, command), USAGE)

    def test_a_hazard_still_decides_the_status(self):
        self.program("program P; var S; procedure Q; begin wait(S) end; begin cobegin Q coend end.")
        self.assertEqual(self.status("stderr", "verify p.cln"), DEADLOCK)

    def test_what_is_said_on_the_side_may_be_lost(self):
        self.program("program P; begin stackdump end.")
        self.assertEqual(self.status("stderr", "run p.cln"), OK)
