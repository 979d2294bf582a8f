"""What a trace records, under a seed and on threads."""
from harness import DEADLOCK, MODES, ROOT, RUN_TIME_ERROR
from pictures import DEADLOCKED, GATE, LONG, STEPS, TraceTest

EVERY_MODE = [*MODES, ("--seed", "2"), ("--seed", "3")]


class Records(TraceTest):
    def pictures(self, source, **options):
        return [self.picture(source, *mode, **options) for mode in EVERY_MODE]

    def test_steps_tell_variables_values_and_lines(self):
        for picture in self.pictures("""
            program P;
            var A[3:4];
            procedure Add(var X);
            begin X := X + 5 end;
            procedure Clear;
            begin A[3] := 0 end;
            begin A[4] := 2; cobegin Add(A[4]); Clear coend; writeln('is ', A[4], 33$) end.
        """):
            self.assertEqual(picture.lanes, ["the main program", "Add(A[4])", "Clear"])
            accesses = picture.of("read", "write", lane="Add(A[4])")
            self.assertEqual([(each.line, each.text) for each in accesses],
                             [(4, "reads A[4] (2)"), (4, "writes A[4] := 7")])
            self.assertIn("prints 'is 7!\\n'", picture.texts("sync"))
            self.assertEqual(picture.arrows("start"),
                             [("the main program", "Add(A[4])"), ("the main program", "Clear")])

    def test_each_signal_is_an_arrow_whatever_the_discipline(self):
        for discipline, lift in [("urgent", "qsignal"), ("wait", "qsignal"), ("return", "qsignal"),
                                 ("continue", "qsignal"), ("continue", "qsignalall")]:
            for picture in self.pictures(GATE % (f"signal {discipline}", f"Open.{lift}")):
                self.assertEqual(picture.arrows("signal"),
                                 [("Keeper", "Walker(1)"), ("Keeper", "Walker(2)")])
                self.assertIn("waits on condition Gate.Open",
                              picture.texts("wait", lane="Walker(1)"))
                holders = [hold.lane for hold in picture.of("hold")]
                self.assertEqual(holders.count("Walker(2)"), 2)

    def test_a_rendezvous_is_a_call_an_accept_and_a_reply(self):
        for picture in self.pictures("""
            program P;
            synchroniser Server; entry Ask; var K;
            begin for K := 1 to 3 do accept Ask then switch end;
            procedure Client(I); begin Server.Ask end;
            var I;
            begin cobegin Server; for I := 1 to 3 do Client(I) coend end.
        """):
            clients = ["Client(1)", "Client(2)", "Client(3)"]
            self.assertEqual(picture.arrows("call"), [(each, "Server") for each in clients])
            self.assertEqual(picture.arrows("reply"), [("Server", each) for each in clients])
            self.assertEqual(picture.texts("accept", lane="Server"), ["accepts Server.Ask"] * 3)

    def test_a_message_is_an_arrow_from_its_sender_and_has_its_value(self):
        for capacity in 0, 2:
            for picture in self.pictures(f"""
                program P;
                var C: channel({capacity}) of integer;
                procedure Source(I); begin C ! I; select noguard: C ! 10 * I end end;
                procedure Sink; var X;
                begin C ? X; C ? X; select noguard: C ? X end; select noguard: C ? X end end;
                begin cobegin Source(1); Source(2); Sink coend end.
            """):
                self.assertEqual(picture.arrows("message"),
                                 [("Source(1)", "Sink")] * 2 + [("Source(2)", "Sink")] * 2)
                for words in "sends 2 to C", "sends 20 to C":
                    self.assertIn(words, " ".join(picture.texts("sync", lane="Source(2)")))
                self.assertRegex(picture.texts("sync", lane="Sink")[-2], r"from C \([12]0\)")

    def test_the_arrow_of_a_buffered_message_starts_where_it_was_sent(self):
        picture = self.picture("""
            program P;
            var C: channel(1) of integer;
            procedure Sink; var X; begin C ? X end;
            begin C ! 7; cobegin Sink coend end.
        """)
        steps = {each.start: each.text for each in picture.of("sync")}
        [arrow] = picture.of("message")
        self.assertEqual((steps[arrow.start - arrow.age], steps[arrow.start]),
                         ("sends 7 to C", "receives from C (7)"))

    def test_nobody_is_in_two_states_and_no_monitor_has_two_holders(self):
        for name in "conditions", "nested", "events", "rendezvous", "timeouts", "stop":
            source = (ROOT / "stress/soak/workloads" / f"{name}.cln").read_text()
            for mode in ("--seed", 1), ("--workers", 4):
                facts = self.picture(source, *mode).facts
                tracks = {}
                for kind, lane, start, end, _, _, monitor, *_ in facts["records"]:
                    if kind in (*STEPS, "wait", "hold"):
                        track = ("monitor", monitor) if kind == "hold" else ("lane", lane)
                        tracks.setdefault(track, []).append((start, end))
                for track, spans in tracks.items():
                    spans.sort()
                    overlaps = [(a, b) for a, b in zip(spans, spans[1:]) if a[1] > b[0]]
                    self.assertEqual(overlaps, [], (name, mode, track))

    def test_a_wait_that_times_out_lasts_until_the_next_step(self):
        picture = self.picture("""
            program P;
            var Awake;
            procedure Sleeper; begin delay(1); Awake := 1 end;
            procedure Watcher; begin while Awake = 0 do switch end;
            begin cobegin Sleeper; Watcher coend end.
        """)
        (wait,) = picture.of("wait", lane="Sleeper")
        self.assertEqual(wait.text, "is in a delay")
        self.assertIn(wait.end, [step.start for step in picture.of(*STEPS, lane="Sleeper")])

    def test_stopconcurrency_ends_the_lanes_and_frees_the_monitors(self):
        for picture in self.pictures("""
            program P;
            monitor M;
              var *Inside;
              procedure *Stay; begin Inside := 1; repeat switch forever end;
              procedure *Visit; begin end;
            begin end;
            procedure Stayer; begin M.Stay end;
            procedure Stopper; begin while M.Inside = 0 do switch; stopconcurrency end;
            procedure Later; begin M.Visit end;
            begin cobegin Stayer; Stopper coend; cobegin Later coend end.
        """):
            self.assertEqual(picture.lanes, ["the main program", "Stayer", "Stopper", "Later"])
            stayer, later = picture.of("hold")[-2:]
            self.assertEqual((stayer.lane, later.lane), ("Stayer", "Later"))
            self.assertLess(stayer.end, later.start)

    def test_an_element_of_a_spread_array_is_named(self):
        for picture in self.pictures("""
            program P;
            var Count[0:9];
            procedure Set(Id); begin Count[Id] := Count[Id] + Id end;
            begin Count[9] := 10; cobegin Set(2); Set(9) coend end.
        """):
            self.assertEqual([each.text for each in picture.of("read", "write", lane="Set(9)")],
                             ["reads Count[9] (10)", "writes Count[9] := 19"])

    def test_a_time_out_is_named(self):
        for picture in self.pictures("""
            program P;
            synchroniser S; entry E;
            begin select noguard: accept E then; noguard: delay(1) then end end;
            begin cobegin S coend end.
        """):
            self.assertEqual([step.lane for step in picture.of(*STEPS) if "times out" in step.text],
                             ["S"])

    def test_a_deadlock_is_marked_after_the_last_step(self):
        for picture in self.pictures(DEADLOCKED, status=DEADLOCK):
            (mark,) = picture.facts["marks"]
            self.assertEqual(mark["step"], picture.facts["steps"])
            self.assertIn("Waiter(2) at p.cln:4 waits on semaphore Never[2]", mark["note"])
            self.assertEqual(sorted(w.lane for w in picture.of("wait") if w.end > mark["step"]),
                             ["Waiter(1)", "Waiter(2)", "the main program"])

    def test_a_fault_is_marked_at_its_step(self):
        for picture in self.pictures("""
            program P;
            var A[1:2];
            procedure Spin; begin repeat A[1] := 1 forever end;
            procedure Stray(I);
            begin A[I] := 1 end;
            begin cobegin Spin; Stray(3) coend end.
        """, status=RUN_TIME_ERROR):
            (mark,) = picture.facts["marks"]
            (step,) = [each for each in picture.of(*STEPS) if each.start == mark["step"]]
            self.assertEqual((step.lane, step.line), ("Stray(3)", 5))
            self.assertIn("subscript out of range", mark["note"])

    def test_a_long_run_keeps_its_start_and_its_end(self):
        picture = self.picture(LONG)
        steps = [step.start for step in picture.of(*STEPS)]
        self.assertEqual(steps[:4000], list(range(4000)))
        total = picture.facts["steps"]
        self.assertEqual(steps[-4000:], list(range(total - 4000, total)))
        self.assertGreaterEqual(picture.facts["dropped"], total - len(steps))
        self.assertLess(len(steps), total)
        self.assertEqual(picture.texts("wait", lane="the main program"), ["waits at coend"])

    def test_very_many_processes_leave_a_bounded_trace(self):
        picture = self.picture("""
            program P;
            var Never, I;
            procedure Waiter(I); begin wait(Never) end;
            begin cobegin for I := 1 to 60000 do Waiter(I) coend end.
        """, status=DEADLOCK)
        self.assertEqual(picture.facts["processes"], 60001)
        self.assertLess(len(picture.lanes), 40000)
        self.assertEqual(len(picture.of("start")), 64)
        self.assertEqual(picture.of(*STEPS)[-1].end, picture.facts["steps"])
