"""Reading from pipes and terminals that are not ready yet."""
import os
import subprocess

from harness import DEADLINE, MODES, OK, RUN_TIME_ERROR, THREADED, PealTest

DOUBLER = """
    program Doubler;
    var K, X;
    procedure Ask; begin write('number ', K, '? '); readln(X); writeln(2 * X) end;
    begin K := 1; Ask; K := 2; cobegin Ask coend end."""


def beside_a_reader(statements):
    """A program in which one process reads, and another then runs `statements`."""
    return f"""
        program Beside;
        var Reading, X;
        procedure Reader; begin signal(Reading); read(X); writeln('read ', X) end;
        procedure Other; begin wait(Reading); delay(20); {statements} end;
        begin cobegin Reader; Other coend; writeln('after') end."""


class PromptTest(PealTest):
    def test_prompt_shows_on_a_pipe(self):
        file = self.program(DOUBLER)
        for mode in MODES:
            with self.subTest(mode):
                process = self.start(file, *mode)
                self.read_until(process.stdout, "number 1? ")
                process.stdin.write(b"21\n")
                self.read_until(process.stdout, "42\nnumber 2? ")
                self.assertEqual(self.finish(process, "4\n")[0], "8\n")

    def test_dialogue_on_a_terminal(self):
        file = self.program(DOUBLER)
        for mode in MODES:
            with self.subTest(mode):
                user, device = self.terminal()
                process = self.start(file, *mode, stdin=device, stdout=device)
                self.read_until(user, "number 1? ")
                os.write(user, b"21\n")
                self.read_until(user, "42\r\nnumber 2? ")
                os.write(user, b"\x04")
                self.assertIn("no more data", self.finish(process, status=RUN_TIME_ERROR)[1])


class WaitingReaderTest(PealTest):
    def test_others_run_and_it_is_no_deadlock(self):
        file = self.program(beside_a_reader("writeln('other ran'); stackdump"))
        for mode in THREADED:
            with self.subTest(mode):
                process = self.start(file, *mode)
                self.read_until(process.stderr, "Other")
                with self.assertRaises(subprocess.TimeoutExpired):
                    process.wait(0.2)
                self.assertEqual(self.finish(process, "7\n")[0], "other ran\nread 7\nafter\n")

    def test_it_does_not_hold_up_the_end(self):
        for statements, status, wanted in (
                ("halt('bye')", OK, "bye"),
                ("stopconcurrency", OK, "after\n"),
                ("assert(X = 1)", RUN_TIME_ERROR, ""),
                ("halt(activeinsystem, ' ', readyinsystem)", OK, "2 2")):
            file = self.program(beside_a_reader(statements))
            for mode in THREADED:
                with self.subTest(statements=statements, mode=mode):
                    process = self.start(file, *mode)
                    process.wait(DEADLINE)  # with its input still open
                    self.assertEqual(self.finish(process, status=status)[0], wanted)

    def test_stopped_reader_leaves_the_input_to_others(self):
        file = self.program("""
            program Successor;
            var X;
            procedure Reader; begin read(X); writeln('wrong') end;
            procedure Stopper; begin delay(20); stopconcurrency end;
            begin cobegin Reader; Reader; Stopper coend; write('? '); read(X); writeln(X) end.""")
        for mode in THREADED:
            with self.subTest(mode):
                process = self.start(file, *mode)
                self.read_until(process.stdout, "? ")
                self.assertEqual(self.finish(process, "7\n")[0], "7\n")

    def test_seeded_run_waits_for_the_input(self):
        file = self.program(beside_a_reader("writeln('other ran')"))
        at_once = self.peal(file, "--seed", 1, text="7\n")
        process = self.start(file, "--seed", 1)
        with self.assertRaises(subprocess.TimeoutExpired):
            process.wait(0.2)
        self.assertEqual(self.finish(process, "7\n"), at_once)


class PiecesTest(PealTest):
    def trickle(self, process, text):
        """Sends one byte at a time, with pauses that let each arrive alone."""
        for byte in text.encode():
            process.stdin.write(bytes([byte]))
            with self.assertRaises(subprocess.TimeoutExpired):
                process.wait(0.003)

    def test_input_may_break_anywhere(self):
        file = self.program("""
            program Pieces;
            var A, B, C, D;
            begin write('? '); read(A, B$, C$); readln; read(D); writeln(A, B$, C$, D) end.""")
        for mode in MODES:
            with self.subTest(mode):
                process = self.start(file, *mode)
                self.read_until(process.stdout, "? ")
                self.trickle(process, " -123\r\nx junk\r\n45")
                self.assertEqual(self.finish(process)[0], "-123 x45\n")

    def test_a_statement_keeps_its_turn_while_it_waits(self):
        file = self.program("""
            program Pairs;
            procedure Reader; var A, B; begin read(A, B); writeln(B - A) end;
            begin write('? '); cobegin Reader; Reader; Reader coend end.""")
        for mode in MODES:
            with self.subTest(mode):
                process = self.start(file, *mode)
                self.read_until(process.stdout, "? ")
                self.trickle(process, "10 11 20 21 30 31")
                self.assertEqual(self.finish(process)[0], "1\n1\n1\n")

    def test_long_input(self):
        file = self.program("""
            program Sum;
            var K, X, Total;
            begin for K := 1 to 50000 do begin readln(X); Total := Total + X end; write(Total) end.
            """)
        text = "".join(f"{k}\r\n" for k in range(1, 50001))
        for mode in MODES:
            with self.subTest(mode):
                self.assertEqual(self.peal(file, *mode, text=text)[0], "1250025000")


class EncodingTest(PealTest):
    def test_a_unicode_minus_is_named_as_the_cause(self):
        file = self.program("program P; var X; begin read(X) end.")
        self.assertRegex(self.peal(file, text="\u22125", status=1)[1], "invalid data.*minus")

    def test_cr_line_ends_are_named_as_the_cause(self):
        file = self.program("program P; var X; begin readln(X); readln(X); readln(X) end.")
        self.assertRegex(self.peal(file, text="1\r2\r3\r", status=1)[1], "no more data.*CR alone")
        self.assertNotIn("CR alone", self.peal(file, text="1\r\n2\r\n", status=1)[1])

    def test_utf16_input_is_named_as_the_cause(self):
        process = self.start(self.program("program P; var X; begin read(X) end."))
        _, err = process.communicate("12\n".encode("utf-16"))
        self.assertRegex(err.decode(), "invalid data.*UTF-16")
