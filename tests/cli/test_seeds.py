"""A seed fixes the whole run, and different seeds reach different schedules."""
from harness import PealTest

EVERY_CHOICE = """
    program Choices;
    var I, Racy;
    event Step;
    monitor M; procedure *Say(N); begin write('m', N, ' ') end; begin end;
    synchroniser S;
      entry A(N), B(N);
    begin
      repeat
        select
          noguard: accept A(N) then write('a', N, ' ');
          noguard: accept B(N) then write('b', N, ' ');
          noguard: terminate
        end
      forever
    end;
    procedure P(N);
      var K;
    begin
      for K := 1 to 10 do
      begin
        Racy := Racy + 1; M.Say(N); if odd(random) then S.A(N) else S.B(N);
        delay(random mod 3); writeln(me, ' ', clock, ' ', Racy, ' ', readyinsystem); Step.sync
      end
    end;
    begin cobegin S; S; for I := 1 to 4 do P(I) enroll Step coend end."""


class SeedTest(PealTest):
    def assert_reaches(self, source, wanted):
        """Seeds 1 to 100 give all of the wanted outputs, and before that no other."""
        file, seen = self.program(source), set()
        for seed in range(1, 101):
            seen.add(self.peal(file, "--seed", seed)[0])
            if seen >= wanted:
                break
        self.assertEqual(seen, wanted)

    def test_same_seed_same_bytes(self):
        file = self.program(EVERY_CHOICE)
        seeds = 0, 1, 2, 2 ** 32 + 1
        outputs = {seed: self.peal(file, "--seed", seed) for seed in seeds}
        self.assertEqual(len(set(outputs.values())), len(seeds))
        for seed in seeds * 3:
            self.assertEqual(self.peal(file, "--seed", seed), outputs[seed])

    def test_lost_update(self):
        self.assert_reaches("""
            program Lost;
            var X;
            procedure Add; begin X := X + 1 end;
            begin cobegin Add; Add coend; write(X) end.""", {"1", "2"})

    def test_every_order_of_three(self):
        self.assert_reaches("""
            program Orders;
            procedure Say(N); begin write(N) end;
            begin cobegin Say(1); Say(2); Say(3) coend end.""",
                            {"123", "132", "213", "231", "312", "321"})

    def test_a_reader_sees_between_two_writes(self):
        self.assert_reaches("""
            program Between;
            monitor M; var *V; procedure *Twice; begin V := 1; V := 2 end; begin end;
            procedure Writer; begin M.Twice end;
            procedure Reader; begin write(M.V) end;
            begin cobegin Writer; Reader coend end.""", {"0", "1", "2"})

    def test_a_process_may_end_late(self):
        self.assert_reaches("""
            program Late;
            var Done;
            procedure Brief; begin signal(Done) end;
            procedure Counter; begin wait(Done); write(activeinsystem) end;
            begin cobegin Brief; Counter coend end.""", {"1", "2"})

    def test_a_year_of_delay_takes_no_time(self):
        file = self.program("""
            program Year;
            var Hour;
            begin for Hour := 1 to 8760 do delay(3600000); write(clock / 3600000) end.""")
        self.assertEqual(self.peal(file, "--seed", 1)[0], "8760")
