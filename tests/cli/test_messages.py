"""The form of compile errors, run-time errors and deadlock reports."""
import random

from harness import (COMPILE_ERROR, DEADLOCK, HELLO, MODES, OK, RUN_TIME_ERROR, PealTest,
                     environment)

SCREENFUL = 50
RESERVED = """accept activeinsystem and begin cobegin coend condition const do downto else end
    entry for forever forward function halt if mod monitor noguard odd or procedure program qlength
    qpwait qsignal queue qwait random read readln readyinsystem repeat restore save select signal
    stackdump stopconcurrency switch synchroniser synchronizer then to until var wait while write
    writeln""".split()

MISSPELT = """
    program Misspelt;
    var Total;
    begin
      Total := 1; writeln(Totl)
    end."""

EMBRACE = """
    program Embrace;
    var Held, Never;
    procedure Hang; begin signal(Held); wait(Never) end;
    monitor Vault; procedure *Hold; begin Hang end; procedure *Visit; begin end; begin end;
    procedure Holder(N); begin Vault.Hold end;
    procedure Visitor(N); begin wait(Held); Vault.Visit end;
    begin Never := 0; cobegin Holder(1); Visitor(2) coend end."""

DIVIDE = """
    program Divide;
    function Share(Total, Parts); begin Share := Total / Parts end;
    procedure Worker(N); begin writeln(Share(4711, N - 3)) end;
    begin cobegin Worker(3) coend end."""


class CompileErrorTest(PealTest):
    def test_place_source_line_caret_and_hint(self):
        _, err = self.peal(self.program(MISSPELT), status=COMPILE_ERROR)
        heading, source, caret, *rest = err.splitlines()
        self.assertRegex(heading, r"^p\.cln:4:23: error: .*undeclared")
        self.assertIn("Total := 1; writeln(Totl)", source)
        self.assertEqual(caret.index("^"), source.index("Totl"))
        self.assertRegex("\n".join([heading, caret, *rest]), r"did you mean.*Total")

    def test_crlf_source(self):
        self.assertEqual(self.peal(self.program(b"program P;\r\nbegin\r\nwrite(1)\r\nend.\r\n")),
                         ("1", ""))
        file = self.program(b"program P;\r\nbegin\r\n  X := 1\r\nend.\r\n")
        _, err = self.peal(file, status=COMPILE_ERROR)
        self.assertIn("p.cln:3:3: error:", err)
        self.assertNotIn("\r", err)

    def test_reserved_words_are_no_names(self):
        files = [self.program(f"program P; var {word.upper()}; begin end.", f"{word}.cln")
                 for word in RESERVED]
        _, err = self.peal("check", *files, status=COMPILE_ERROR)
        for file in files:
            self.assertRegex(err, rf"(?m)^{file}:1:\d+: error:")

    def test_what_is_no_program(self):
        for data in b"", b"\n", b"program", b"\0" * 100, bytes(range(256)) * 20:
            with self.subTest(data[:10]):
                _, err = self.peal(self.program(data), status=COMPILE_ERROR)
                self.assertRegex(err, r"^p\.cln:\d+:\d+: error: ")

    def test_deep_nesting_is_no_crash(self):
        n = 100000
        for body in (f"write({'(' * n}1{')' * n})", "begin " * n + "write(1)" + " end" * n,
                     "if 1 = 1 then " * n + "write(1)", "write(1" + " + 0" * n + ")",
                     "(*" * n + "*)" * n + "write(1)"):
            with self.subTest(body[:20]):
                process = self.start(self.program(f"program P; begin {body} end."))
                out, _ = self.finish(process, status=None)
                self.assertIn((process.returncode, out), [(OK, "1"), (COMPILE_ERROR, "")])

    def test_damaged_programs_are_no_crash(self):
        chance, files = random.Random(1), []
        for number in range(300):
            words = chance.choice([EMBRACE, DIVIDE, HELLO]).split()
            for _ in range(3):
                words[chance.randrange(len(words))] = chance.choice(words + RESERVED + [""] * 20)
            files.append(self.program(" ".join(words), f"{number}.cln"))
        self.peal("check", *files, status=COMPILE_ERROR)


class ReportTest(PealTest):
    def test_same_form_in_every_mode(self):
        for source, status in (DIVIDE, RUN_TIME_ERROR), (EMBRACE, DEADLOCK):
            file = self.program(source)
            first, *others = (self.peal(file, *mode, status=status)[1] for mode in MODES)
            for other in others:
                self.assertEqual(other, first)

    def test_error_gives_place_process_values_and_calls(self):
        _, err = self.peal(self.program(DIVIDE), status=RUN_TIME_ERROR)
        for part in "division by zero", "p.cln:2", "Worker(3)", "4711", "Share", "p.cln:3":
            self.assertIn(part, err)

    def test_error_underlines_its_expression(self):
        for margin in "", "\t  ", "(* far *) " * 50:
            file = self.program(f"program P; var X; begin\n{margin}X := 1 + (X + 1) / X - 2 end.")
            _, source, marks, *_ = self.peal(file, status=RUN_TIME_ERROR)[1].splitlines()
            self.assertEqual(marks, "      | ".ljust(source.index("(X + 1)")) + "~~~~~~~~^~~")

    def test_deadlock_says_who_holds_what(self):
        _, err = self.peal(self.program(EMBRACE), status=DEADLOCK)
        self.assertRegex(err, r"(?s)Visitor\(2\).*Vault.*Holder\(1\)")
        for part in "deadlock", "Never", "p.cln:3":
            self.assertIn(part, err)

    def test_those_that_a_round_has_released_no_longer_wait(self):
        file = self.program("""
            program States;
            event E;
            procedure Member; begin E.sync end;
            procedure Last;
            begin
              delay(1);
              E.arrive; (*$M+*) writeln; (*$M-*) E.await
            end;
            begin cobegin enroll E; Member; Member; Last coend end.""")
        states = self.peal("run", file, "--workers", 1)[1]
        self.assertEqual(states.count("is ready"), 3, states)

    def test_large_deadlock_fits_a_screen(self):
        file = self.program("""
            program Crowd;
            var Gate, Own[1:20000], I;
            event Meeting;
            procedure Queuer(N); begin wait(Gate) end;
            procedure Loner(N); begin wait(Own[N]) end;
            procedure Syncer(N); begin Meeting.sync end;
            procedure Oddball; begin suspendme end;
            begin
              cobegin enroll Meeting;
                for I := 1 to 20000 do Queuer(I); for I := 1 to 20000 do Loner(I);
                for I := 1 to 20000 do Syncer(I); Oddball
              coend
            end.""")
        for mode in MODES:
            with self.subTest(mode):
                _, err = self.peal(file, *mode, status=DEADLOCK)
                self.assertLessEqual(len(err.splitlines()), SCREENFUL)
                self.assertLessEqual(len(err), SCREENFUL * 100)
                for name in "Queuer", "Loner", "Syncer", "Oddball":
                    self.assertRegex(err, name)

    def test_stack_overflow_fits_a_screen(self):
        file = self.program("""
            program Endless;
            procedure Down(N); var Pad[1:100]; begin Pad[1] := N; Down(N + 1) end;
            begin Down(0) end.""")
        _, err = self.peal(file, status=RUN_TIME_ERROR)
        self.assertIn("stack overflow", err)
        self.assertLessEqual(len(err.splitlines()), SCREENFUL)


class ColourTest(PealTest):
    CASES = ((MISSPELT, COMPILE_ERROR, "Totl)"), (DIVIDE, RUN_TIME_ERROR, "division by zero"),
             (EMBRACE, DEADLOCK, "Visitor"))

    def on_terminal(self, source, status, phrase, **variables):
        screen, device = self.terminal()
        self.peal(self.program(source), stderr=device, env=environment(**variables), status=status)
        return self.read_until(screen, phrase)

    def test_colour_on_a_terminal(self):
        self.assertIn("\x1b[", self.on_terminal(*self.CASES[0]))

    def test_none_under_no_color(self):
        for case in self.CASES:
            self.assertNotIn("\x1b", self.on_terminal(*case, NO_COLOR="1"))

    def test_none_on_a_pipe_though_the_output_is_a_terminal(self):
        for source, status, _ in self.CASES:
            _, err = self.peal(self.program(source), stdout=self.terminal()[1], status=status)
            self.assertNotIn("\x1b", err)
