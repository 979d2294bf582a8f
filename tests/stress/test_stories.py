"""A story tells what matters to its hazard, and a deadlock who keeps whom waiting."""
import re
import subprocess

from harness import DEADLOCK, ROOT, RUN_TIME_ERROR
from hunting import RACE, HuntTest, example

TELLERS = """
    program Tellers;
    var Lock[1:2], Noise, Mutex, I;
    procedure Teller(A, B);
    begin wait(Lock[A]); wait(Lock[B]); signal(Lock[B]); signal(Lock[A]) end;
    procedure Bystander; var K;
    begin for K := 1 to 100 do begin wait(Mutex); Noise := Noise + 1; signal(Mutex) end end;
    begin
      Lock[1] := 1; Lock[2] := 1; Mutex := 1; write('open');
      cobegin Teller(1, 2); Teller(2, 1); for I := 1 to 6 do Bystander coend
    end."""

SHOP = """
    program Forgot;
    synchroniser Shop; entry Buy; begin accept Buy then end;
    procedure Client; begin Shop.Buy; Shop.Buy end;
    begin cobegin %s Client coend end."""


class StoryTest(HuntTest):
    def deadlock_of_tellers(self, *flags):
        return self.report(self.program(TELLERS), "--runs", 300, *flags,
                           status=DEADLOCK)["hazards"][0]

    def test_bystanders_are_left_out_unless_all_is_asked_for(self):
        for flags, tells_all in ((), False), (["--full"], True):
            hazard = self.deadlock_of_tellers("--save", "s.json", *flags)
            replayed = self.peal("replay", "s.json", *flags, status=DEADLOCK)[1]
            told = {line["process"].split()[0] for line in hazard["story"]}
            self.assertEqual("Bystander" in told, tells_all)
            self.assertEqual("Bystander" in replayed, tells_all)
            self.assertEqual(hazard["untold_steps"] == 0, tells_all)
            self.assertIn("waits on Lock[1] (1); then Lock[1] = 0", replayed)

    def test_a_cycle_in_a_long_run_is_told_by_its_last_rounds(self):
        file = self.program("""
            program Bank;
            var I, Balance[0:39], Lock[0:39];
            procedure Teller; var K, A, B;
            begin
              for K := 1 to 200 do begin
                A := random mod 40; B := (A + 1 + random mod 39) mod 40;
                wait(Lock[A]); wait(Lock[B]);
                Balance[A] := Balance[A] - 1; Balance[B] := Balance[B] + 1;
                signal(Lock[B]); signal(Lock[A])
              end
            end;
            begin for I := 0 to 39 do Lock[I] := 1; cobegin for I := 1 to 8 do Teller coend end.""")
        for hazard in self.report(file, "--runs", 8, status=DEADLOCK)["hazards"]:
            cycle = set(re.findall(r"Teller #\d", hazard["message"].splitlines()[-1]))
            told = {line["process"] for line in hazard["story"]}
            self.assertGreater(hazard["steps"], 250)
            self.assertEqual(told - {"the main program"}, cycle)

    def test_a_deadlock_names_the_takers_and_the_cycle(self):
        message = self.deadlock_of_tellers()["message"]
        self.assertIn("Lock[2], last taken by Teller(2, 1) at p.cln:4", message)
        self.assertIn("Teller(1, 2) -> Lock[2] -> Teller(2, 1) -> Lock[1] -> Teller(1, 2)", message)

    def test_namesakes_are_told_apart_as_in_the_story(self):
        file = self.program("""
            program Twins;
            var Lock[0:1], Next;
            procedure Twin; var K;
            begin K := Next; Next := 1; wait(Lock[K]); switch; wait(Lock[1 - K]); halt end;
            begin Lock[0] := 1; Lock[1] := 1; cobegin Twin; Twin coend end.""")
        told = self.peal("stress", file, "--allow-races", "--runs", 200, status=DEADLOCK)[1]
        self.assertRegex(told, r"Twin #1 -> Lock\[\d\] -> Twin #2 -> Lock\[\d\] -> Twin #1\n")

    def test_polling_is_told_once_and_what_it_finds_each_time(self):
        self.peal("stress", example("both_poll_for_ever"), "--allow-races", "--runs", 20,
                  "--save", "s.json", status=DEADLOCK)
        told = self.peal("replay", "s.json", "--trace", "t.html", status=DEADLOCK)[1]
        for flag in "WantP", "WantQ":
            self.assertEqual(re.findall(rf"writes {flag} := (\d)", told)[-1], "1")
            self.assertLessEqual(told.count(f"reads {flag} (1)"), 2)
        self.assertIn("deadlock, from here on: P", (self.folder / "t.html").read_text())

    def test_a_report_starts_on_a_line_of_its_own(self):
        seed = self.deadlock_of_tellers("--save", "s.json")["seed"]
        for command in ["run", "p.cln", "--seed", seed], ["replay", "s.json"]:
            joined = self.peal(*command, stderr=subprocess.STDOUT, status=DEADLOCK)[0]
            self.assertRegex(joined, r"^open\np\.cln: deadlock")
            out, told = self.peal(*command, status=DEADLOCK)
            self.assertEqual((out, told[:5]), ("open", "p.cln"))

    def test_a_server_that_is_not_there(self):
        for start, words in ("", "Shop was never started"), ("Shop;", "Shop has finished"):
            self.assertIn(words, self.peal("run", self.program(SHOP % start), status=DEADLOCK)[1])

    def test_a_race_is_followed_to_the_harm_that_it_does(self):
        for search in ["stress", "--runs", 1], ["verify"]:
            self.peal(*search, ROOT / "examples/lost_update.cln", "--save", "s.json", status=RACE)
            out, told = self.peal("replay", "s.json", status=RACE)
            self.assertIn(out, ("5\n", "10\n"))
            self.assertIn('With no process interrupted it prints "15\\n"', told)

    def test_a_racing_write_is_told_without_what_follows_it(self):
        file = self.program("""
            program Fill;
            var A[1:3];
            procedure P; var K; begin for K := 1 to 3 do A[K] := 7 end;
            begin cobegin P; P coend end.""")
        for search in ["stress", "--runs", 20], ["verify"]:
            message = self.peal(*search, file, status=RACE)[1].splitlines()
            self.assertRegex(message[1], r"writes A\[1\] := 7$")
            self.assertRegex(message[3], r"writes A\[1\] := 7$")

    def test_an_error_is_told_with_the_steps_that_it_depends_on(self):
        file = self.program("""
            program Late;
            var X, Y, Lock;
            procedure Writer; begin wait(Lock); X := 1; signal(Lock) end;
            procedure Reader; begin wait(Lock); assert(X = 0); signal(Lock) end;
            procedure Bystander; var K; begin for K := 1 to 50 do Y := K end;
            begin Lock := 1; cobegin Bystander; Bystander; Writer; Reader coend end.""")
        story = self.report(file, "--allow-races", "--runs", 50,
                            status=RUN_TIME_ERROR)["hazards"][0]["story"]
        deeds = [line["deed"].split()[0] for line in story if line["process"].startswith("Writer")]
        self.assertEqual(deeds[:3], ["waits", "writes", "signals"])
        self.assertFalse([line for line in story if line["process"].startswith("Bystander")])

    def test_a_rollback_is_laid_to_the_process_whose_backup_it_is(self):
        for search in ["stress", "--runs", 300], ["verify"]:
            told = self.peal(*search, example("backup_loses_money"))[1]
            self.assertIn("rolled-back update", told)
            self.assertRegex(told, r"One #1 at .* its backup writes A\.Balance := -1")

    def test_a_rollback_tells_a_value_by_its_type(self):
        source = example("backup_loses_money").read_text().replace("*Balance;", "*Balance: real;")
        self.assertIn("its backup writes A.Balance := -1.0",
                      self.peal("verify", self.program(source))[1])
