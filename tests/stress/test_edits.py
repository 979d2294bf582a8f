"""replay --source: a schedule is followed through an edited program."""
import textwrap

from harness import COMPILE_ERROR, DEADLOCK, HELLO, OK, RUN_TIME_ERROR, USAGE
from hunting import HERE, RACE, HuntTest, example

INCOMPLETE = 6

# It fails only if a teller is stopped between its read and its write.
BANK = textwrap.dedent("""\
    program Bank;
    var Balance, Mutex;
    procedure Teller(Amount);
    var K;
    begin
      Balance := Balance + Amount
    end;
    begin
      Mutex := 1;
      cobegin Teller(10); Teller(5) coend;
      assert(Balance = 15)
    end.
    """)
UPDATE = "Balance := Balance + Amount"
LOCKED = f"wait(Mutex); {UPDATE}; signal(Mutex)"
STARVING = (HERE / "readers_first.cln").read_text()


class EditTest(HuntTest):
    def save(self, source, status, *flags, command=("stress", "--runs", 200)):
        self.source = source
        self.peal(*command, self.program(source), "--save", "s.json", *flags, status=status)

    def save_lost_update(self, source=BANK):
        self.save(source, RUN_TIME_ERROR, "--allow-races")

    def replay(self, status, *changes, flags=()):
        """Replays through the saved source, with each (old, new) replaced."""
        source = self.source
        for old, new in changes:
            self.assertIn(old, source)
            source = source.replace(old, new)
        file = self.program(source.encode(), "edited.cln")
        return self.peal("replay", "s.json", "--source", file, *flags, status=status)

    def assert_shows_again(self, status, *changes):
        out, err = self.replay(status, *changes)
        self.assertRegex(err, r"The schedule fits edited.cln to its end.*\n.* shows again:\n"
                              r"edited.cln")
        self.assertNotIn("p.cln", err)
        return out, err

    def test_edits_that_leave_the_hazard(self):
        self.save_lost_update()
        for changes in [
            [],
            [("program", "(* one\n (* two *) Balance := Balance + Amount\n*)\n\nprogram")],
            [("\n", "\n\t   ")],
            [("\n", "\r\n")],
            [("\n", " ")],
            [(" ", "\n")],
            [(UPDATE, UPDATE.upper())],
            [("Balance", "Total")],
            [(UPDATE, f"(* é *) write('é (* '); {UPDATE}")],
            [(UPDATE, f"writeln(Balance); {UPDATE}; writeln(Balance)")],
            [(UPDATE, f"writeln(Balance);\n{UPDATE};\nwriteln(Balance)")],
            [(UPDATE, f"for K := 1 to 500 do write(K);\n{UPDATE}")],
            [(UPDATE, f"writeln(Balance + Amount); {UPDATE} + 0")],
            [(UPDATE, f"if Amount = 0 then Balance := 0; {UPDATE}")],
            [(UPDATE, "K := Balance;\nBalance := K + Amount")],
            [("Mutex := 1;", "writeln('start');\nMutex := 1;")],
        ]:
            with self.subTest(changes):
                _, err = self.assert_shows_again(RUN_TIME_ERROR, *changes)
                self.assertIn("assertion failed", err)

    def test_new_output_is_of_the_run_that_failed_and_lines_are_the_new_ones(self):
        self.save_lost_update()
        out, err = self.assert_shows_again(
            RUN_TIME_ERROR, ("  assert", "  writeln('got ', Balance);\n  assert"))
        self.assertIn(out, ["got 5\n", "got 10\n"])
        self.assertIn("edited.cln:12: run-time error", err)

    def test_a_routine_that_has_moved(self):
        other = "".join(f"procedure P{i}; begin end;\n" for i in range(20))
        self.save_lost_update(BANK.replace("procedure Teller", other + "procedure Teller"))
        self.assert_shows_again(RUN_TIME_ERROR, (other, ""),
                                ("begin\n  Mutex", other + "begin Mutex"))

    def test_long_texts_with_changes_at_both_ends(self):
        lines = "".join(f"K := {i};\n" for i in range(5000))
        self.save_lost_update(BANK.replace(UPDATE, f"{lines}{UPDATE};\n{lines}"))
        self.assert_shows_again(RUN_TIME_ERROR, ("Bank", "Other"), ("= 15", "= 10 + 5"),
                                ("K := 7;", "K := 7; K := 8;\n" * 3000), (UPDATE, UPDATE + " + 0"))

    def test_a_mend(self):
        self.save_lost_update()
        _, err = self.replay(OK, (UPDATE, LOCKED))
        self.assertRegex(err, r"fits edited.cln for [1-9] of its \d turns")
        self.assertIn("The recorded error does not show, and the run ends", err)
        self.assertIn("no proof", err)

    def test_a_mend_that_brings_another_hazard(self):
        self.save_lost_update()
        _, err = self.replay(DEADLOCK, (UPDATE, f"wait(Mutex); {UPDATE}"))
        self.assertIn("does not show, but this does:\nedited.cln: deadlock", err)

    def test_the_same_kind_elsewhere_is_another_hazard(self):
        self.save_lost_update()
        for change in ("Mutex := 1;", "assert(Mutex > 0);"), ("Balance = 15", "1 / (1-Mutex) = 0"):
            self.assertIn("but this does", self.replay(RUN_TIME_ERROR, change)[1])

    def test_a_run_that_is_cut_off_is_not_called_fine(self):
        self.save_lost_update()
        out, err = self.replay(INCOMPLETE, ("assert(Balance = 15)", "repeat writeln(1) forever"))
        self.assertIn("inconclusive: the run did not end", err)
        self.assertNotIn("the run ends", err)
        self.assertLess(len(out), 1000)

    def test_a_race(self):
        self.save(BANK.replace("assert(Balance = 15)", "writeln(Balance)"), RACE)
        _, err = self.assert_shows_again(RACE, ("var K;", "var K;\n\n\n"))
        self.assertIn("edited.cln:9", err)
        self.replay(OK, (UPDATE, LOCKED))
        self.replay(RACE, flags=("--trace", "t.json"))
        self.assertIn("data race: the first access", (self.folder / "t.json").read_text())

    def test_a_deadlock(self):
        self.save(example("philosophers").read_text(), DEADLOCK)
        self.assert_shows_again(DEADLOCK, ("; ", ";\n"), ("begin wait", "begin writeln(K); wait"))
        self.replay(OK, ("0 to 4 do Philosopher", "0 to 3 do Philosopher"))

    def test_a_stuck_group(self):
        self.save(example("stuck_beside_a_ticker").read_text(), DEADLOCK, "--max-steps", 1000)
        self.assert_shows_again(DEADLOCK, ("program", "\n\nprogram"))
        self.replay(INCOMPLETE, ("A := 1;", "A := 1; B := 1;"))

    def test_a_rollback_hides_nothing_graver(self):
        whole = example("backup_undoes_update").read_text()
        self.save(whole.replace("assert(Bank.Balance = 2)", "writeln"), OK)
        self.assertIn("rollback shows again", self.replay(OK, ("program", "\n\nprogram"))[1])
        self.replay(RUN_TIME_ERROR, ("writeln", "assert(Bank.Balance = 2)"))

    def test_a_cycle_must_go_on_holding(self):
        self.save(STARVING, DEADLOCK, command=("verify", "--liveness"))
        _, err = self.assert_shows_again(DEADLOCK, ("  repeat\n", "  writeln('in');\n  repeat\n"))
        self.assertIn("cycle taken 100 times", err)
        _, err = self.replay(INCOMPLETE, ("procedure Reader;", "procedure Reader; var Rounds;"), (
            "  repeat\n", "  repeat\nRounds := Rounds + 1; if Rounds = 20 then stopme;\n"))
        self.assertIn("The recorded starvation does not show", err)

    def test_another_program_altogether(self):
        self.save_lost_update()
        out, err = self.replay(OK, (BANK, HELLO))
        self.assertEqual(out, "hello\n")
        self.assertRegex(err, r"for [01] of its")

    def test_bad_files(self):
        self.save_lost_update()
        self.assertIn("edited.cln:6:", self.replay(COMPILE_ERROR, (UPDATE, "Nothing := 1"))[1])
        self.assertIn("gone", self.peal("replay", "s.json", "--source", "gone", status=USAGE)[1])
        self.assertIn("both", self.peal("replay", "-", "--source", "-", status=USAGE)[1])
        self.assertIn("<stdin>:11", self.peal("replay", "s.json", "--source", "-", text=BANK,
                                              status=RUN_TIME_ERROR)[1])
        file = self.program(BANK, "copy")
        self.peal("replay", "s.json", "--source", file, "--trace", file, status=USAGE)
        self.assertEqual((self.folder / file).read_text(), BANK)
