"""Starvation and livelock: only fair cycles count."""
from crosscheck import kinds
from harness import DEADLOCK, ROOT
from verifying import VerifyTest

READERS_FIRST = (ROOT / "tests/stress/readers_first.cln").read_text()

TOO_POLITE = """
    program TooPolite;
    var Wants[0:1];
    procedure Guest(I);
    begin
      Wants[I] := 1;
      while Wants[1 - I] = 1 do begin Wants[I] := 0; Wants[I] := 1 end;
      Wants[I] := 0
    end;
    begin cobegin Guest(0); Guest(1) coend end."""

LOCK = """
    program Lock;
    var Up[0:2], Turn, Inside;
    procedure User(I);
    begin
      repeat
        %s;
        Inside := Inside + 1; assert(Inside = 1); Inside := Inside - 1;
        %s
      forever
    end;
    begin cobegin User(0); User(1) coend end."""
FAIR_LOCKS = {
    "Peterson": ("Up[I] := 1; Turn := I; while (Up[1 - I] = 1) and (Turn = I) do", "Up[I] := 0"),
    "Dekker": ("""Up[I] := 1;
                  while Up[1 - I] = 1 do
                    if Turn <> I then begin Up[I] := 0; while Turn <> I do; Up[I] := 1 end""",
               "Turn := 1 - I; Up[I] := 0"),
    "Szymanski": ("""Up[I] := 1; while Up[1 - I] > 2 do; Up[I] := 3;
                     if Up[1 - I] = 1 then begin Up[I] := 2; while Up[1 - I] <> 4 do end;
                     Up[I] := 4; if I = 1 then while Up[0] > 1 do""",
                  "if I = 0 then while Up[1] / 2 = 1 do; Up[I] := 0"),
}
UNFAIR_LOCKS = {
    "one bit": ("""Up[I] := 1;
                   if I = 0 then while Up[1] = 1 do
                   else while Up[0] = 1 do begin Up[1] := 0; while Up[0] = 1 do; Up[1] := 1 end""",
                "Up[I] := 0"),
    "backing off": ("""Up[I] := 1;
                       if I = 0 then while Up[1] = 1 do
                       else while Up[0] = 1 do begin Up[1] := 0; Up[1] := 1 end""", "Up[I] := 0"),
}


class LivenessTest(VerifyTest):
    def cycles(self, source):
        return kinds(self.report(self.program(source), "--liveness", "--allow-races", "--outcomes",
                                 status=None))

    def test_a_deadlock_does_not_hide_a_stuck_group(self):
        file = self.program("""
            program Both;
            var S, X;
            procedure Waiter; begin wait(S); signal(S) end;
            procedure Other; begin if random mod 2 = 0 then repeat X := 1 - X forever end;
            begin cobegin Waiter; Other coend end.""")
        self.assertEqual(set(kinds(self.report(file, status=DEADLOCK))), {"deadlock", "stuck"})

    def test_a_halt_that_makes_a_loop_a_livelock_is_pointed_out(self):
        file = self.program(
            "program P; var N; begin repeat N := 1 - N; if N > 1 then halt forever end.")
        self.assertIn("write assert", self.words(file, "--liveness", status=DEADLOCK))

    def test_readers_starve_a_writer(self):
        self.assertIn("starvation", self.cycles(READERS_FIRST))
        self.assertRegex(self.words("p.cln", "--liveness", status=DEADLOCK),
                         r"starvation.*(\n  .*)*Writer.*Room")

    def test_cycles_are_looked_for_only_on_request(self):
        for source in READERS_FIRST, TOO_POLITE:
            self.assertIn("verified", self.words(self.program(source), "--allow-races"))

    def test_a_turnstile_lets_the_writer_in(self):
        source = READERS_FIRST.replace("Room;", "Room, Turn;", 1).replace(
            "Room := 1;", "Room := 1; Turn := 1;").replace(
            "repeat\n", "repeat wait(Turn); signal(Turn);\n").replace(
            "repeat wait(Room);", "repeat wait(Turn); wait(Room); signal(Turn);")
        self.assertEqual(self.cycles(source), set())

    def test_a_semaphore_serves_in_turn(self):
        self.assertEqual(self.cycles("""
            program Turns;
            var S;
            procedure User; begin repeat wait(S); signal(S) forever end;
            begin S := 1; cobegin User; User; User coend end."""), set())

    def test_a_priority_queue_does_not(self):
        source = """
            program Ranks;
            monitor M;
              var Busy;
              condition Free;
              procedure *Take(Rank); begin if Busy = 1 then Free.qpwait(Rank); Busy := 1 end;
              procedure *Give; begin Busy := 0; Free.qsignal end;
            begin end;
            procedure User(Rank); begin repeat M.Take(Rank); M.Give forever end;
            begin cobegin User(1); User(1); User(%d) coend end."""
        self.assertEqual(self.cycles(source % 2), {"starvation"})
        self.assertEqual(self.cycles(source % 1), set())

    def test_two_who_give_way_to_each_other_for_ever(self):
        self.assertEqual(self.cycles(TOO_POLITE), {"livelock"})

    def test_a_spin_that_fairness_ends(self):
        source = """
            program Spin;
            var Flag;
            procedure Waiter; begin while Flag = 0 do end;
            procedure Setter; begin Flag := %d end;
            begin cobegin Waiter; Setter coend end."""
        self.assertEqual(self.cycles(source % 1), set())
        self.assertEqual(self.cycles(source % 0), {"deadlock", "livelock"})

    def test_fair_locks_are_live(self):
        for name, protocol in FAIR_LOCKS.items():
            with self.subTest(name):
                self.assertEqual(self.cycles(LOCK % protocol), set())

    def test_a_process_that_spins_while_another_goes_round_starves(self):
        for name, protocol in UNFAIR_LOCKS.items():
            with self.subTest(name):
                self.assertIn("starvation", self.cycles(LOCK % protocol))
                self.words("p.cln", "--liveness", "--allow-races", "--save", "s.json",
                           status=DEADLOCK)
                self.assertRegex(self.peal("replay", "s.json", status=DEADLOCK)[1],
                                 r"starvation.*\n  User\(\d\) at \S+ polls for ever\n(?!  )")

    def test_test_and_set_in_a_monitor_starves(self):
        self.assertEqual(self.cycles("""
            program TestAndSet;
            monitor L;
              var Held;
              function *Try; begin Try := 1 - Held; Held := 1 end;
              procedure *Free; begin Held := 0 end;
            begin end;
            procedure User; begin repeat repeat until L.Try = 1; L.Free forever end;
            begin cobegin User; User coend end."""), {"starvation"})

    def test_test_and_set_in_a_synchroniser_starves_and_a_guard_does_not(self):
        source = """
            program TestAndSet;
            synchroniser L; var Held; entry Try(var Got), Free;
            begin
              repeat
                select
                  %s: accept Try(var Got) then begin Got := 1 - Held; Held := 1 end;
                  noguard: accept Free then Held := 0
                end
              forever
            end;
            procedure User; var Got;
            begin repeat repeat L.Try(Got) until Got = 1; L.Free forever end;
            begin cobegin L; User; User coend end."""
        self.assertEqual(self.cycles(source % "noguard"), {"starvation"})
        self.assertEqual(self.cycles(source % "Held = 0"), set())

    def test_a_loop_that_works_is_not_waiting(self):
        self.assertEqual(self.cycles("""
            program Workers;
            var Done, N, Tick;
            procedure Counter; begin while Done = 0 do N := (N + 1) mod 3 end;
            procedure Ticker; begin repeat Tick := N; if N > 2 then Done := 1 forever end;
            begin cobegin Counter; Ticker coend end."""), set())

    def test_the_verdict_says_what_was_not_checked(self):
        file = self.program(LOCK % FAIR_LOCKS["Peterson"])
        self.assertIn("races allowed; no liveness: try --liveness",
                      self.words(file, "--allow-races"))
        self.assertNotIn("no liveness", self.words(file, "--allow-races", "--liveness"))

    def test_a_sleeper_is_not_starved(self):
        self.assertEqual(self.cycles("""
            program Alarm;
            var Rung;
            procedure Waiter; begin while Rung = 0 do end;
            procedure Bell; begin delay(1000); Rung := 1 end;
            begin cobegin Waiter; Bell coend end."""), set())

    def test_a_cycle_is_saved_and_replayed(self):
        for source, kind in (READERS_FIRST, "starvation"), (TOO_POLITE, "livelock"):
            self.words(self.program(source), "--liveness", "--allow-races", "--save", "s.json",
                       status=DEADLOCK)
            told = self.peal("replay", "s.json", "--trace", "t.html", status=DEADLOCK)[1]
            self.assertIn(kind, told)
            page = (self.folder / "t.html").read_text()
            self.assertIn("the rest can repeat for ever", page)
            self.assertIn({"starvation": "starvation, from here on: Writer"}.get(kind, kind), page)
