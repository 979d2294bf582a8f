"""An operation costs what it does, and not the size of what lies around it.

Nothing is timed. Each size is such that the greater cost would take many minutes, or break the cap
on memory.
"""
import itertools
import json

from harness import PealTest

INTERPRETED = "--engine", "interp"
ONE_THREAD = [("--workers", 1), ("--seed", 1)]


def numbered(text, count):
    return "\n".join(text.replace("#", str(number)) for number in range(count))


def outcomes(test, *arguments):
    report = json.loads(test.peal("verify", "--json", "--outcomes", *arguments)[0])
    return [(outcome["status"], outcome["output"]) for outcome in report["outcomes"]]


class AwaitTest(PealTest):
    GATE = """
        program Gate;
        const N = 50000;
        var I;
        monitor M;
          var Noise, Arrived, Open[1:2], *Passed;
          procedure *Pass(K);
          begin Arrived := Arrived + 1; await Open[2] > K; Passed := Passed + 1 end;
          procedure *Stir; begin Noise := Noise + 1 end;
          function *Here; begin Here := Arrived end;
          procedure *Admit; begin Open[2] := N + 1 end;
        begin end;
        procedure Guest(K); begin M.Pass(K) end;
        procedure Host; var J;
        begin while M.Here < N do switch; for J := 1 to 200000 do M.Stir; M.Admit end;
        begin cobegin for I := 1 to N do Guest(I); Host coend; write(M.Passed) end."""

    def test_nobody_is_tested_for_a_change_that_no_await_reads(self):
        file = self.program(self.GATE)
        for workers in 1, 2:
            self.assertEqual(self.peal(file, *INTERPRETED, "--workers", workers)[0], "50000")

    def test_a_change_that_is_not_in_the_monitor_is_noticed_at_the_next_release(self):
        file = self.program("""
            program Outside;
            var G;
            monitor M;
              var Own, Entered;
              procedure *Pass(var R); begin Entered := 1; await Own + R = 1; write('passed') end;
              function *Waits; begin Waits := Entered end;
              procedure *Put(var R); begin R := 1 end;
            begin end;
            procedure Guest; begin M.Pass(G) end;
            procedure Host; begin while M.Waits = 0 do switch; M.Put(G) end;
            begin cobegin Guest; Host coend end.""")
        self.assertEqual(self.peal(file, *INTERPRETED)[0], "passed")


class ReentryTest(PealTest):
    """Each of two processes goes down through two monitors in turn, and waits at every level."""

    DEEP = """
        program Deep;
        procedure Again(Me, K); forward;
        procedure Pass(Me); forward;
        monitor Shared;
          var Turn, Scratch, *Levels;
          condition C;
          procedure *Yield(Me); begin Turn := 1 - Me; C.qsignal end;
          procedure *Go(Me, K);
          begin
            while Turn <> Me do C.qwait;
            save(Scratch); Scratch := 1; restore;
            Levels := Levels + 1 + Scratch;
            Pass(Me);
            if K > 1 then Again(Me, K - 1)
          end;
        begin end;
        monitor Left; procedure *Go(K); begin Shared.Go(0, K) end; begin end;
        monitor Right; procedure *Go(K); begin Shared.Go(1, K) end; begin end;
        procedure Pass(Me); begin Shared.Yield(Me) end;
        procedure Again(Me, K); begin if Me = 0 then Left.Go(K) else Right.Go(K) end;
        begin
          cobegin Again(0, {depth}); Again(1, {depth}) coend;
          cobegin Again(0, 1); Again(1, 1) coend;
          writeln(Shared.Levels)
        end."""
    RULES = [("--nested", nested, "--signal", signal, "--nested-backup", backup)
             for nested, backup in (("release", "off"), ("keep", "on"), ("global", "on"))
             for signal in ("urgent", "wait", "return", "continue")]

    def test_under_every_rule(self):
        file = self.program(self.DEEP.format(depth=100_000))
        for rules, mode in zip(self.RULES, itertools.cycle([*ONE_THREAD, ("--workers", 2)])):
            with self.subTest((rules, mode)):
                self.assertEqual(self.peal(file, *INTERPRETED, *rules, *mode)[0], "200002\n")

    def test_in_native_code(self):
        file = self.program(self.DEEP.format(depth=100_000))
        for nested in "release", "global":
            with self.subTest(nested):
                out, _ = self.peal(file, "--engine", "native", "--nested", nested, "--workers", 1)
                self.assertEqual(out, "200002\n")

    def test_the_verifier_keeps_the_count_of_calls(self):
        file = self.program(self.DEEP.format(depth=3))
        for rules in self.RULES:
            with self.subTest(rules):
                self.assertEqual(outcomes(self, file, *rules), [("ok", "8\n")])

    def test_stopping_deep_down_frees_the_monitor(self):
        for stop in "stopme", "stopconcurrency":
            file = self.program(f"""
                program Stop;
                procedure Again(K); forward;
                monitor M;
                  procedure *Go(K); begin if K > 0 then Again(K - 1) else {stop} end;
                  procedure *Hello; begin writeln('free') end;
                begin end;
                procedure Again(K); begin M.Go(K) end;
                begin cobegin Again(1000); Again(1000) coend; M.Hello end.""")
            self.assertEqual(self.peal(file)[0], "free\n")


class EndTest(PealTest):
    def test_an_end_does_not_visit_every_synchroniser(self):
        """Each has had a server waiting under the re-test rule, but no longer has."""
        server = "synchroniser S#; entry E; begin while activeinsystem > Few do accept E then end;"
        file = self.program(f"""
            program Ends;
            const Few = 20000;
            var K;
            {numbered(server, 20_000)}
            procedure Last; begin while readyinsystem > 1 do switch end;
            procedure Brief; begin end;
            begin
              cobegin {numbered("S#;", 20_000)} Last coend;
              for K := 1 to 1000000 do cobegin Brief coend;
              writeln('done')
            end.""")
        for mode in ONE_THREAD:
            self.assertEqual(self.peal(file, *INTERPRETED, *mode)[0], "done\n")


class SaveTest(PealTest):
    def test_saving_one_variable_takes_no_time_for_the_rest(self):
        file = self.program("""
            program SaveTime;
            var K;
            monitor M;
              var Before[1:5000000], *X, After[1:5000000];
              procedure *Try; begin X := X + 1; save(X); X := 0; restore end;
            begin end;
            begin for K := 1 to 200000 do M.Try; writeln(M.X) end.""")
        self.assertEqual(self.peal(file, *INTERPRETED)[0], "200000\n")

    def test_saving_one_variable_takes_no_memory_for_the_rest(self):
        """Even a bit for each variable would come to 600 MB."""
        file = self.program("""
            program SaveRoom;
            const N = 5000;
            var K;
            monitor M;
              var First, Buffer[1:1000000], Last, *Count;
              condition All;
              procedure *Rest;
              begin
                save(First, Last);
                Count := Count + 1;
                if Count < N then All.qwait;
                restore;
                All.qsignal
              end;
            begin end;
            procedure P; begin M.Rest end;
            begin cobegin for K := 1 to N do P coend; writeln(M.Count) end.""")
        self.assertEqual(self.peal(file, *INTERPRETED, "--memory", 32)[0], "5000\n")

    # The strides are prime to N. Each process saves a third of the elements, out of order and then
    # again in another order, and overwrites them all. A switch lets the verifier store the saves.
    SCATTERED = """
        program Scattered;
        const N = {size}; Third = {third};
        monitor M;
          var A[0:{last}];
          procedure *Try(Stride);
          var K;
          begin
            for K := 0 to N - 1 do A[K] := K;
            for K := 0 to Third - 1 do save(A[K * Stride mod N]);
            switch;
            for K := 0 to N - 1 do A[K] := -1;
            for K := Third - 1 downto 0 do save(A[K * Stride mod N]);
            switch;
            restore;
            for K := 0 to N - 1 do
              if K < Third then assert(A[K * Stride mod N] = K * Stride mod N)
              else assert(A[K * Stride mod N] = -1);
            A[N - 1] := 5; save(A[N - 1]); A[N - 1] := 6; A[0] := 7; save(A); A[0] := 8;
            switch;
            restore;
            write(A[0], A[N - 1], ' ')
          end;
        begin end;
        procedure P(Stride); begin M.Try(Stride) end;
        begin cobegin P(1); P(N - 1) coend; P(37) end."""

    def scattered(self, size):
        return self.program(self.SCATTERED.format(size=size, third=size // 3, last=size - 1))

    def test_many_pages_in_any_order_and_the_earlier_value_wins(self):
        self.assertEqual(self.peal(self.scattered(1 << 21), *INTERPRETED)[0], "75 75 75 ")

    def test_the_same_under_the_verifier(self):
        self.assertEqual(outcomes(self, self.scattered(256)), [("ok", "75 75 75 ")])


class BystanderTest(PealTest):
    def test_a_traced_step_does_not_visit_every_monitor(self):
        file = self.program(f"""
            program Traced;
            var K;
            {numbered("monitor M#; procedure *P; begin end; begin end;", 100_000)}
            procedure Busy; var K; begin for K := 1 to 500000 do M7.P; writeln('done') end;
            begin cobegin Busy coend end.""")
        self.assertEqual(self.peal(file, "--seed", 1, "--trace", "t.json")[0], "done\n")
        self.assertIn("M7", (self.folder / "t.json").read_text())

    def test_stopconcurrency_does_not_visit_every_condition(self):
        """It must still empty those that were used, wherever they lie."""
        file = self.program("""
            program Stops;
            var K;
            monitor M;
              condition C[1:4000000];
              procedure *Rest(I); begin assert(C[I].qlength = 0); C[I].qwait end;
              procedure *Stop(I); begin if C[I].queue then stopconcurrency end;
            begin end;
            procedure Waiter(I); begin M.Rest(I) end;
            procedure Stopper(I); begin repeat M.Stop(I); switch forever end;
            begin
              for K := 1 to 100000 do
                cobegin Waiter(1 + K mod 100 * 40000); Stopper(1 + K mod 100 * 40000) coend;
              writeln('done')
            end.""")
        for mode in ONE_THREAD:
            self.assertEqual(self.peal(file, *INTERPRETED, *mode)[0], "done\n")
