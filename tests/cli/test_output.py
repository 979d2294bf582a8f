"""Output arrives whole and in time, and trouble with it is handled."""
import os
import signal

from harness import DEADLINE, DEADLOCK, HELLO, MODES, OK, RUN_TIME_ERROR, THREADED, PealTest

ENDLESS = """
    program Endless;
    procedure Talk; begin repeat writeln('on and on') forever end;
    procedure Spin; begin repeat forever end;
    begin cobegin Talk; Spin; Talk coend end."""

CHORUS = """
    program Chorus;
    var I;
    procedure Sing(N); var K; begin for K := 1 to {lines} do writeln(N, ' ', K, ' ', N) end;
    begin cobegin for I := 1 to 4 do Sing(I) coend end."""


class CompletenessTest(PealTest):
    def test_every_kind_of_exit_delivers_the_output(self):
        wanted = "".join(f"line {k}\n" for k in range(1, 20001)) + "unfinished"
        for ending, status in (("Over := 1", OK), ("halt", OK), ("stopconcurrency", OK),
                               ("Over := 1 / Over", RUN_TIME_ERROR),
                               ("Over := 1; wait(Never)", DEADLOCK)):
            file = self.program(f"""
                program Ending;
                var Over, Never;
                procedure Talk;
                  var K;
                begin for K := 1 to 20000 do writeln('line ', K); write('unfinished'); {ending} end;
                procedure Spin; begin while Over = 0 do switch end;
                begin cobegin Talk; Spin coend end.""")
            for mode in MODES:
                with self.subTest(ending=ending, mode=mode):
                    self.assertTrue(self.peal(file, *mode, status=status)[0] == wanted)

    def test_output_precedes_the_report_in_one_stream(self):
        file = self.program("program P; var Z; begin Z := 0; writeln('first'); Z := 1 / Z end.")
        with open(self.folder / "log", "wb") as log:
            self.peal(file, stdout=log, stderr=log, status=RUN_TIME_ERROR)
        self.assertRegex((self.folder / "log").read_text(), r"(?s)^first\n.*division by zero")

    def test_signals_deliver_the_output_so_far(self):
        # The dump on standard error tells us that the write has been done.
        for rest in "repeat forever", "delay(3600000)", "read(X)":
            file = self.program(f"""
                program Interrupted;
                procedure Marker; var X; begin write('so far'); stackdump; {rest} end;
                begin cobegin Marker coend end.""")
            modes = THREADED if rest.startswith("delay") else MODES
            for number, mode in ((n, m) for n in (signal.SIGINT, signal.SIGTERM) for m in modes):
                with self.subTest(rest=rest, signal=number, mode=mode):
                    process = self.start(
                        file, *mode, preexec_fn=lambda: signal.signal(number, signal.SIG_DFL))
                    self.read_until(process.stderr, "Marker")
                    process.send_signal(number)
                    self.assertIn(process.wait(DEADLINE), (-number, 128 + number))
                    self.assertEqual(self.finish(process, status=None)[0], "so far")

    def test_every_byte_can_be_written(self):
        file = self.program("program P; var K; begin for K := 0 to 255 do write(K$) end.")
        with open(self.folder / "bytes", "wb") as out:
            self.peal(file, stdout=out)
        self.assertEqual((self.folder / "bytes").read_bytes(), bytes(range(256)))

    def test_item_larger_than_any_buffer(self):
        text = "x" * 300000
        file = self.program(f"program P; begin write(1); writeln('{text}', 2) end.")
        self.assertTrue(self.peal(file)[0] == f"1{text}2\n")


class MixingTest(PealTest):
    def test_lines_do_not_mix(self):
        file = self.program(CHORUS.format(lines=3000))
        for mode in MODES:
            with self.subTest(mode):
                lines = self.peal(file, *mode)[0].splitlines()
                self.assertEqual(len(lines), 4 * 3000)
                for n in range(1, 5):
                    own = [line for line in lines if line.startswith(f"{n} ")]
                    self.assertTrue(own == [f"{n} {k} {n}" for k in range(1, 3001)])

    def test_items_mix_when_asked_to(self):
        source = CHORUS.format(lines=20)
        whole = sorted(self.peal(self.program(source))[0].splitlines())
        for directive, flags in ("(*$S-*)", []), ("", ["--std", "1984"]):
            launch = "for I := 1 to 4 do Sing(I)", "Sing(1); Sing(2); Sing(3); Sing(4)"
            file = self.program(directive + source.replace(*launch))
            runs = (self.peal(file, "--seed", seed, *flags)[0] for seed in range(1, 101))
            self.assertTrue(any(sorted(out.splitlines()) != whole for out in runs))


class TerminalTest(PealTest):
    def test_lines_appear_while_the_program_runs(self):
        for rest, modes in ("repeat forever", MODES), ("delay(3600000)", THREADED):
            file = self.program(f"program P; begin writeln('first line'); {rest} end.")
            for mode in modes:
                with self.subTest(rest=rest, mode=mode):
                    screen, device = self.terminal()
                    process = self.start(file, *mode, stdout=device)
                    self.read_until(screen, "first line")
                    process.kill()
                    self.finish(process, status=-signal.SIGKILL)


class TroubleTest(PealTest):
    def test_closed_pipe_ends_the_run_quietly(self):
        file = self.program(ENDLESS)
        for mode in MODES:
            for inherited in signal.SIG_DFL, signal.SIG_IGN:
                with self.subTest(mode=mode, sigpipe=inherited):
                    head, pipe = os.pipe()
                    process = self.start(
                        file, *mode, stdout=pipe,
                        preexec_fn=lambda: signal.signal(signal.SIGPIPE, inherited))
                    os.close(pipe)
                    self.read_until(head, "on and on\n")
                    os.close(head)
                    self.assertEqual(self.finish(process, status=None)[1], "")
                    self.assertIn(process.returncode, (OK, -signal.SIGPIPE, 128 + signal.SIGPIPE))

    def test_full_disk_is_an_error(self):
        for source in HELLO, "program P; begin halt('bye') end.", ENDLESS:
            file = self.program(source)
            for mode in MODES:
                with self.subTest(source=source, mode=mode), open("/dev/full", "wb") as full:
                    _, err = self.peal(file, *mode, stdout=full, status=RUN_TIME_ERROR)
                    self.assertIn("no space left", err.lower())

    def test_slow_reader_of_a_nonblocking_pipe_loses_nothing(self):
        file = self.program("""
            program Flood;
            var K;
            begin for K := 1 to 50000 do writeln('0123456789'); write('end') end.""")
        reader, pipe = os.pipe()
        self.addCleanup(os.close, reader)
        os.set_blocking(pipe, False)
        process = self.start(file, stdout=pipe)
        os.close(pipe)
        self.assertEqual(len(self.read_until(reader, "end")), 50000 * 11 + 3)
        self.finish(process)
