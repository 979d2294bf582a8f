"""Reading from pipes and terminals that are not ready yet."""
import json
import os
import random
import subprocess
import threading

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

    def test_a_line_is_answered_whatever_ends_it(self):
        file = self.program("""
            program Echo;
            var Line: string;
            begin while not eof do begin readln(Line); write('[', Line, ']') end end.""")
        for mode in MODES:
            with self.subTest(mode):
                process = self.start(file, *mode)
                for line, answer in (b"a\r", "[a]"), (b"\nb\n", "[b]"), (b"c\r\n", "[c]"):
                    process.stdin.write(line)
                    self.assertEqual(self.read_until(process.stdout, answer), answer)
                self.assertEqual(self.finish(process)[0], "")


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


class LargeItemTest(PealTest):
    def test_strings_and_blocks_may_outgrow_the_buffer(self):
        file = self.program("""
            program Large;
            var Line: string[300000]; Block: array [1..200000] of char;
            procedure Reader;
            var Count;
            begin
              readln(Line); writeln(length(Line), Line[length(Line)]);
              readln(Line); writeln(length(Line), Line[length(Line)]);
              repeat readblock(Block, Count); writeln(Count, Block[Count]) until eof
            end;
            begin cobegin Reader coend end.""")
        text = f"{'a':>250000}\r\n{'b':>300000}lost\r{'c':>200000}{'d':>70000}"
        for mode in MODES:
            with self.subTest(mode):
                self.assertEqual(self.peal(file, *mode, text=text)[0],
                                 "250000a\n300000b\n200000c\n70000d\n")

    def test_a_stopped_read_has_taken_nothing(self):
        file = self.program("""
            program Successor;
            var Line: string[300000] := 'old'; Reading;
            procedure Reader; begin signal(Reading); read(Line) end;
            procedure Stopper; begin wait(Reading); delay(50); stopconcurrency end;
            begin
              cobegin Reader; Stopper coend;
              write(Line, '? '); readln(Line); writeln(length(Line))
            end.""")
        for mode in THREADED:
            with self.subTest(mode):
                process = self.start(file, *mode)
                os.write(process.stdin.fileno(), b"x" * 100000)
                self.read_until(process.stdout, "old? ")
                self.assertEqual(self.finish(process, "y\n")[0], "100001\n")

    def test_verify_reads_all_of_a_long_input(self):
        file = self.program("""
            program Halves;
            procedure Reader;
            var Line: string[100000];
            begin readln(Line); write(length(Line), ' ') end;
            begin cobegin Reader; Reader coend; write(eof) end.""")
        report = self.peal("verify", file, "--outcomes", "--json",
                           text=f"{'a' * 70000}\r\n{'b' * 80000}")[0]
        self.assertEqual(sorted(outcome["output"] for outcome in json.loads(report)["outcomes"]),
                         ["70000 80000 1", "80000 70000 1"])


class LeaseTest(PealTest):
    """A process that reads a lot does so with no lock, until another wants the input."""

    def check(self, declarations, processes):
        """The processes must read every line, which is K and -K, and Add the sum of the Ks."""
        file = self.program(f"""
            program Pairs;
            var Total; Lock := 1;
            procedure Add(Count); begin wait(Lock); Total := Total + Count; signal(Lock) end;
            function Pair(A, B); begin assert(A = -B); Pair := A end;
            {declarations}
            begin cobegin {processes} coend; write(Total) end.""")
        text = "".join(f"{k} {-k}\n" for k in range(1, 30001))
        for mode in THREADED:
            with self.subTest(mode):
                self.assertEqual(self.peal(file, *mode, text=text)[0], str(30000 * 30001 // 2))

    def test_statements_stay_whole(self):
        self.check("""
            procedure Reader;
            var K, A, B, Sum;
            begin
              for K := 1 to 7500 do begin readln(A, B); Sum := Sum + Pair(A, B) end;
              Add(Sum)
            end;""", "Reader; Reader; Reader; Reader")

    def test_a_reader_may_block_or_end_within_its_statement(self):
        self.check("""
            function Nap(K); begin if K mod 1500 = 0 then delay(1); Nap := 0 end;
            function Finish(A); begin readln; Add(A); Finish := 0; stopme end;
            procedure Reader;
            var K, A, B[0:0], Sum;
            begin
              for K := 1 to 7499 do begin readln(A, B[Nap(K)]); Sum := Sum + Pair(A, B[0]) end;
              Add(Sum);
              readln(A, B[Finish(A)])
            end;""", "Reader; Reader; Reader; Reader")

    def test_the_input_is_not_kept_by_a_process_that_does_something_else(self):
        for meanwhile, done in ("wait(Over)", "signal(Over)"), ("while Over = 0 do", "Over := 1"):
            self.check(f"""
                var Turn, Over;
                procedure Half;
                var K, A, B, Sum;
                begin
                  for K := 1 to 15000 do begin readln(A, B); Sum := Sum + Pair(A, B) end;
                  Add(Sum)
                end;
                procedure First; begin Half; signal(Turn); {meanwhile} end;
                procedure Second; begin wait(Turn); Half; {done} end;""", "First; Second")


class CrowdTest(PealTest):
    """Several processes read from a pipe that breaks the input anywhere."""

    def drip(self, file, data, *mode):
        def send():
            chance, at = random.Random(1), 0
            with open(end, "wb", buffering=0) as pipe:
                while at < len(data):
                    at += pipe.write(data[at:at + chance.choice([1, 1, 2, 7, 300, 9000])])
                    os.sched_yield()

        start, end = os.pipe()
        process = self.start(file, *mode, stdin=start)
        os.close(start)
        sender = threading.Thread(target=send, daemon=True)
        sender.start()
        self.addCleanup(sender.join, DEADLINE)
        return self.finish(process)[0]

    def lines(self, count):
        chance = random.Random(2)
        return b"".join(b"%d %d.5\0%d" % (k, k, k) + chance.choice([b"\n", b"\r", b"\r\n"])
                        for k in range(1, count + 1))

    def test_each_line_goes_to_one_reader(self):
        file = self.program("""
            program Lines;
            var Seen[1:12000], K;
            procedure Reader(Id);
            var I, N; X: real; Nul: char; S: string[9];
            begin
              for I := 1 to 3000 do begin
                assert(not eof and not seekeof);
                readln(N, X, Nul, S);
                assert((X = N + 0.5) and (Nul = chr(0)) and (S = format(N)));
                inc(Seen[N]);
                if I mod (500 * Id) = 0 then delay(1)
              end
            end;
            begin
              cobegin for K := 1 to 4 do Reader(K) coend;
              for K := 1 to 12000 do assert(Seen[K] = 1);
              write(eof)
            end.""")
        for mode in MODES:
            with self.subTest(mode):
                self.assertEqual(self.drip(file, self.lines(12000), *mode), "1")

    def test_each_byte_goes_to_one_block(self):
        file = self.program("""
            program Blocks;
            var Bytes[1:3], Sum[1:3]; Shared: array [1..1500] of char;
            procedure Reader(Id: integer; var Block: array of char);
            var I, Count;
            begin
              while not (eoln and eof) do begin
                readblock(Block, Count); inc(Bytes[Id], Count);
                for I := 1 to Count do inc(Sum[Id], ord(Block[I]))
              end
            end;
            procedure Own(Id); var Block[1:Id]: char; begin Reader(Id, Block) end;
            begin
              cobegin Own(1); Own(2); Reader(3, Shared) coend;
              write(Bytes[1] + Bytes[2] + Bytes[3], ' ', Sum[1] + Sum[2] + Sum[3])
            end.""")
        data = random.Random(3).randbytes(100000)
        for mode in MODES:
            with self.subTest(mode):
                self.assertEqual(self.drip(file, data, *mode), f"{len(data)} {sum(data)}")

    def test_stopped_readers_leave_the_rest(self):
        """A stop can come between the read of a number and the record of it, once in a reader."""
        file = self.program("""
            program Stops;
            var Seen[1:40000], Round, K, N, Missed;
            procedure Reader(Lines);
            var I, N;
            begin for I := 1 to Lines do begin read(N); inc(Seen[N]) end; stopconcurrency end;
            begin
              for Round := 1 to 10 do cobegin Reader(1200); Reader(1300); Reader(1400) coend;
              while not seekeof do begin read(N); inc(Seen[N]) end;
              for K := 1 to 40000 do begin assert(Seen[K] <= 1); inc(Missed, 1 - Seen[K]) end;
              write(Missed <= 2 * 10)
            end.""")
        data = b"".join(b"%d\r\n" % k for k in range(1, 40001))
        for mode in MODES:
            with self.subTest(mode):
                self.assertEqual(self.drip(file, data, *mode), "1")


class EncodingTest(PealTest):
    def test_a_decimal_comma_is_named_as_the_cause(self):
        file = self.program("program P; var X, Y: real; begin read(X, Y) end.")
        self.assertRegex(self.peal(file, text="1,5 2,5", status=1)[1],
                         "invalid data: expected a real.*',5'.*decimal point")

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
