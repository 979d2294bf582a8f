"""Status 0 is given only for what was checked."""
import unittest

from harness import DEADLOCK, OK, RUN_TIME_ERROR, SANITIZED
from hunting import INCOMPLETE, RACE, HuntTest, example

passes_the_limit = unittest.skipIf(SANITIZED, "a million watched steps take minutes there")

LONG_START = """
    program LongStart;
    var X, K;
    procedure Add; begin X := X + 1 end;
    begin for K := 1 to 1200000 do switch; cobegin %s coend end."""

FAULTY_LOCK = """
    program FaultyLock;
    var A, B, C, Inside;
    procedure User(Id);
    begin
      repeat
        A := Id;
        if (B = 0) or (B = Id) then begin
          C := Id;
          if A = Id then begin
            B := Id;
            if C = Id then begin Inside := Inside + 1; assert(Inside = 1); Inside := Inside - 1 end
          end
        end
      forever
    end;
    begin cobegin User(1); User(2) coend end."""

WAITERS = """
    program Waiters;
    var Flag, Mutex, Never, N;
    monitor M; var Open;
      function *IsOpen; begin IsOpen := Open end;
      procedure *Let; begin Open := 1 end;
    begin end;
    procedure Poller; var Seen, K; begin %s end;
    procedure Other; var K; begin %s end;
    begin Mutex := 1; cobegin Poller; Poller; Other coend end."""
WAYS_TO_POLL = ["while Flag = 0 do", "while Flag = 0 do switch", "while Flag = 0 do delay(5)",
                "repeat until M.IsOpen = 1",
                "repeat wait(Mutex); Seen := Flag; signal(Mutex) until Seen = 1",
                "while Flag = 0 do for K := 1 to 3 do switch"]


class LengthTest(HuntTest):
    @passes_the_limit
    def test_the_limit_is_raised_until_a_run_ends(self):
        racy = self.program(LONG_START % "Add; Add")
        command = self.report(racy, "--runs", 1, status=RACE)["hazards"][0]["command"]
        self.peal(*command.split()[1:], status=RACE)
        report = self.report(self.program(LONG_START % "Add"), "--runs", 2)
        self.assertEqual((report["complete"], report["inconclusive"]), (True, False))

    def test_a_search_in_which_no_run_ends_is_inconclusive(self):
        flags = self.program(LONG_START % "Add; Add"), "--runs", 3, "--max-steps", 5000
        told = self.peal("stress", *flags, status=INCOMPLETE)[1]
        self.assertRegex(told, r"(?s)Try a longer --time.*inconclusive")
        self.assertNotIn("no hazard", told)
        shard = self.peal("stress", "--json", *flags, status=INCOMPLETE)[0]
        self.assertTrue(self.report("--merge", "-", text=shard, status=INCOMPLETE)["inconclusive"])

    def test_only_what_is_meant_to_be_endless_passes_unended(self):
        source = """
            program Ticks;
            procedure Ticker; begin repeat switch forever end;
            procedure Other; var K; begin for K := 1 to 1000000 do switch; %s end;
            begin cobegin Ticker; Other coend end."""
        for last, status in ("", OK), ("stopconcurrency", INCOMPLETE), ("halt", INCOMPLETE):
            with self.subTest(last):
                self.report(self.program(source % last), "--runs", 5, "--max-steps", 5000,
                            status=status)

    @passes_the_limit
    def test_an_endless_process_does_not_cut_the_others_short(self):
        source = """
            program Beat;
            procedure Heart; begin repeat switch forever end;
            procedure Worker; var K; begin %s; assert(K < 0) end;
            begin cobegin Heart; Worker coend end."""
        for wait in "for K := 1 to 700000 do switch", "delay(1500)":
            file = self.program(source % wait)
            self.report(file, "--runs", 1, status=RUN_TIME_ERROR)
            self.assertIn("not to the end of every process",
                          self.peal("stress", file, "--runs", 5, "--max-steps", 5000)[1])

    def test_named_seeds_get_short_runs_that_their_commands_repeat(self):
        report = self.report(self.program(FAULTY_LOCK), "--allow-races", "--runs", 3000,
                             "--max-steps", 20000, status=RUN_TIME_ERROR)
        self.assertGreater(report["brief"], 2000)
        self.peal(*report["hazards"][0]["command"].split()[1:], status=RUN_TIME_ERROR)

    def test_first_stops_at_a_hazard(self):
        report = self.report(example("lost_update"), "--first", "--runs", 10**9, "--workers", 1,
                             status=RACE)
        self.assertEqual(report["runs"], 1)

    def test_the_last_line_says_what_was_checked(self):
        for flags, words in ((), "errors, deadlocks and races"), (["--allow-races"], "no races"):
            told = self.peal("stress", example("safe_philosophers"), "--runs", 5, *flags)[1]
            self.assertRegex(told.splitlines()[-1], f"{words}.*no proof or liveness")


class PollingTest(HuntTest):
    def statuses(self, poller, other, status):
        file = self.program(WAITERS % (poller, other))
        report = self.report(file, "--allow-races", "--runs", 20, status=status)
        told = self.peal("verify", file, "--allow-races", status=status)[1]
        return report, told

    def test_nothing_can_change_again(self):
        for poller in WAYS_TO_POLL:
            for other in "", "wait(Never)":
                with self.subTest(poller=poller, other=other):
                    report, told = self.statuses(poller, other, DEADLOCK)
                    [hazard] = report["hazards"]
                    self.assertEqual((hazard["kind"], hazard["runs"]), ("deadlock", 20))
                    for message in hazard["message"], told:
                        self.assertEqual(message.count("polls for ever"), 2)
                        self.assertEqual("semaphore Never" in message, bool(other))

    def test_a_wait_that_will_end_is_none(self):
        release = "wait(Mutex); Flag := 1; signal(Mutex); M.Let"
        for poller in WAYS_TO_POLL:
            for start in "for K := 1 to 150 do switch", "delay(3)", "repeat until random mod 9 = 0":
                with self.subTest(poller=poller, start=start):
                    self.statuses(poller, f"{start}; {release}", OK)

    def test_polling_a_server(self):
        source = """
            program Ask;
            synchroniser Box; var Open, Count; entry Look(var V), Let;
            begin
              repeat
                select
                  noguard: accept Look(var V) then begin V := Open; %s end;
                  noguard: accept Let then Open := 1;
                  noguard: terminate
                end
              forever
            end;
            procedure Poller; var V; begin repeat Box.Look(V) until V = 1 end;
            procedure Other; var K; begin for K := 1 to 60 do switch; %s end;
            begin cobegin Box; Poller; Poller; Other coend end."""
        counts = "Count := Count + 1 - Count / 99; Open := Count / 99"
        for looking, other, status in ("", "", DEADLOCK), ("", "Box.Let", OK), (counts, "", OK):
            with self.subTest(looking=looking, other=other):
                file = self.program(source % (looking, other))
                self.report(file, "--runs", 300, status=status)
                self.peal("verify", file, status=status)

    def test_a_critical_section_that_looks_at_nothing_is_work(self):
        loop = "while Flag = 0 do begin wait(Mutex); signal(Mutex) end"
        file = self.program(WAITERS % (loop, ""))
        self.report(file, "--runs", 5, "--max-steps", 5000, status=INCOMPLETE)
        self.peal("verify", file)

    def test_a_loop_that_gives_up_is_none(self):
        self.statuses("repeat K := K + 1 until (Flag = 1) or (K = 100)", "", OK)
