"""Typed data: its races, who polls it, and the words for it."""
import json
import re

from harness import DEADLOCK, OK, RUN_TIME_ERROR
from hunting import HERE, RACE, HuntTest

RACES = HERE / "data_races.cln"

POLL = """
    program Poll;
    type Mood = (Idle, Busy); Note = record Text: string[9]; Level: real end;
    var Go: boolean; Row: array[1..3] of char; Word: string[9]; Now: Mood; Mine, Yours: Note;
    type Guarded = record Set: boolean; Lock: binarysem end; var Post: Guarded;
    function Look(var G: Guarded): boolean; begin wait(G.Lock); Look := G.Set; signal(G.Lock) end;
    procedure Waiter; begin %s end;
    procedure Setter; var Sets; begin read(Sets); if Sets = 1 then %s end;
    begin Yours.Level := 0.5; Post.Lock := 1; cobegin Waiter; Setter coend end."""
POLLS = [
    ("while not Go do", "Go := true"),
    ("while Row[2] <> 'x' do Row[3] := chr(0)", "Row[2] := 'x'"),
    ("while Word <> 'go' do switch", "Word := 'go'"),
    ("while Mine <> Yours do", "Mine.Level := 0.5"),
    ("repeat if Now = Busy then break forever", "Now := Busy"),
    ("while not Look(Post) do", "begin wait(Post.Lock); Post.Set := true; signal(Post.Lock) end"),
    ("while format(Word:length(Word)) <> 'go' do", "Word := 'go'"),
    ("while true do case Now of Idle: continue; Busy: break end", "Now := Busy"),
    ("while true do if pos('o', Word) > 0 then exit", "Word := 'go'"),
]

# Each ends, after many rounds in which it changes only that.
WORK = """
    program Work;
    var Go: boolean; Row: array[1..3] of char;
    function Step(var C: char): boolean; begin C := succ(C); Step := C = chr(250) end;
    function Grow(var S: string): boolean; begin S := S + 'x'; Grow := length(S) = 250 end;
    synchroniser Counter(N); var Own: array[1..N] of char; entry Ask(var Done: boolean);
    begin
      repeat select noguard: accept Ask(var Done: boolean) then Done := Step(Own[N]);
                    noguard: terminate end
      forever
    end;
    function Asks: boolean; var Done: boolean; begin Counter.Ask(Done); Asks := Done end;
    procedure Worker(N); var Own: array[1..N] of char; Text: string;
    begin while not Go do if %s then break end;
    procedure Other; begin Go := Row[2] = chr(255) end;
    begin cobegin Counter(3); Worker(3); Other coend end."""

STORY = """
    program Story;
    type Colour = (Red, Green); Item = record Name: string[20]; Weight: real end;
    var Table: array[1..2] of Item; Done: boolean; Row: array[Colour] of char;
    monitor M;
      var Name: string[20]; Tint: Colour; Items: array[1..2] of Item;
      procedure *Set; begin Name := 'it''s longer'; Tint := Green; Items[2].Weight := 0.1 end;
    begin end;
    procedure Writer(N); var Own: array[1..N, Colour] of boolean;
    begin
      M.Set; Table[2].Weight := 1.5; Own[N, Green] := true; Row[Green] := chr(10); Done := true
    end;
    procedure Reader; begin assert(not Done or (Table[2].Weight < 1) or (Row[Green] = 'a')) end;
    begin cobegin Writer(2); Reader coend end."""


class DataTest(HuntTest):
    def verdict(self, file, *flags, **options):
        """The kinds of hazard, on which stress and verify agree."""
        reports = [self.report(file, "--allow-races", "--runs", 4, status=None, **options),
                   json.loads(self.peal("verify", "--json", file, "--allow-races", *flags,
                                        status=None, **options)[0])]
        self.assertEqual([report.get("cut_off", 0) for report in reports], [0, 0])
        return [{hazard["kind"] for hazard in report["hazards"]} for report in reports]

    def test_races_are_on_scalars_and_neighbours_have_none(self):
        cases = re.findall(r"(\d+): \(\* (\S+) \*\)", RACES.read_text())
        self.assertTrue(cases)
        for number, scalar in cases:
            with self.subTest(number):
                self.peal("stress", RACES, "--runs", 30, text=f"{number} 1", status=OK)
                told = self.peal("stress", RACES, "--runs", 30, "--first", "--save", "s.json",
                                 text=f"{number} 0", status=RACE)[1]
                self.assertIn(f"two accesses to {scalar}\n", told)
                self.assertIn(f"two accesses to {scalar}\n",
                              self.peal("replay", "s.json", status=RACE)[1])

    def test_to_spin_on_a_value_of_any_type_is_to_poll(self):
        for poll in POLLS:
            with self.subTest(poll[0]):
                file = self.program(POLL % poll)
                self.assertEqual(self.verdict(file, text="0"), [{"deadlock"}] * 2)
                self.assertEqual(self.verdict(file, "--liveness", text="1"), [set()] * 2)

    def test_to_change_only_a_char_a_string_or_an_extent_is_to_work(self):
        for test in "Step(Row[2])", "Step(Own[N])", "Grow(Text)", "Asks":
            with self.subTest(test):
                self.assertEqual(self.verdict(self.program(WORK % test)), [set()] * 2)

    def test_to_read_nothing_over_and_over_is_to_poll(self):
        source = "program Lines; var Line: string; Block: array[1..3] of char; N; begin %s end."
        for loop, kinds in [("while not eof do read(Line)", {"deadlock"}),
                            ("while not seekeof do", {"deadlock"}),
                            ("repeat readblock(Block, N) until N > 3", {"deadlock"}),
                            ("while not eof do readln(Line)", set()),
                            ("repeat readblock(Block, N) until N < 3", set())]:
            with self.subTest(loop):
                self.assertEqual(self.verdict(self.program(source % loop), text="aa\n" * 500),
                                 [kinds] * 2)

    def test_to_ask_a_server_with_text_is_to_poll(self):
        file = self.program("""
            program Asking;
            synchroniser Desk; entry Ask(Who: string[9]; var Yes: boolean);
            begin repeat accept Ask(Who: string[9]; var Yes: boolean) then Yes := Who = ''
                  forever
            end;
            procedure Client(Me: string[9]); var Yes: boolean;
            begin repeat Desk.Ask(Me, Yes) until Yes end;
            begin cobegin Desk; Client('one'); Client('other') coend end.""")
        self.assertIn("polls for ever", self.peal("stress", file, "--runs", 1, status=DEADLOCK)[1])

    def test_a_signal_of_one_field_wakes_nobody_who_waits_on_another(self):
        source = """
            program Fields;
            var Gates: array[1..3] of record Name: string[9]; Front, Back: semaphore end;
            procedure Keeper; begin repeat signal(Gates[2].%s); write('.') forever end;
            procedure Guest; begin repeat wait(Gates[2].Back) forever end;
            begin cobegin Keeper; Guest coend end."""
        for field, kinds in ("Front", ["stuck"]), ("Back", []):
            report = self.report(self.program(source % field), "--runs", 2, "--max-steps", 1000,
                                 status=None)
            self.assertEqual([hazard["kind"] for hazard in report["hazards"]], kinds)

    def test_a_story_tells_values_by_type_and_path(self):
        told = self.peal("stress", self.program(STORY), "--allow-races", "--runs", 300, "--full",
                         status=RUN_TIME_ERROR)[1]
        for words in ["then M.Name = 'it''s longer', M.Tint = Green, M.Items[2].Weight = 0.1\n",
                      "writes Table[2].Weight := 1.5; then Own[2][Green] = true\n",
                      "writes Row[Green] := chr(10)\n", "reads Done (true)"]:
            self.assertIn(words, told)

    def test_a_long_name_leaves_the_columns_of_a_story_alone(self):
        file = self.program("""
            program Named; var Count;
            procedure Add(Who: string); begin inc(Count) end;
            begin cobegin Add('somebody with a very long name'); Add('a') coend end.""")
        told = self.peal("stress", file, "--runs", 5, "--full", status=RACE)[1]
        self.assertRegex(told, r"\n    Add\('somebody.*\) #\d\n")
        self.assertEqual(len({line.index("line ") for line in told.splitlines()
                              if re.search(r"line \d", line)}), 1)

    def test_a_rollback_is_told_by_type_and_path(self):
        source = """
            program Undone;
            monitor Inner; procedure *Visit; begin end; begin end;
            monitor Outer;
              var Kept: record Mark: array[1..3] of char; Weight: real end;
              procedure *Change; begin Kept.%s end;
              procedure *Visit; begin Inner.Visit end;
            begin end;
            procedure One; begin Outer.Visit end;
            procedure Two; begin Outer.Change end;
            procedure Three; begin Inner.Visit end;
            begin cobegin One; Two; Three coend end."""
        for change, words in [("Mark[2] := 'x'", "Kept.Mark[2] went from 'x' back to chr(0)"),
                              ("Weight := 1.5", "Kept.Weight went from 1.5 back to 0.0")]:
            file = self.program(source % change)
            self.assertIn(words, self.peal("stress", file, "--runs", 500)[1])
            self.assertIn(words, self.peal("verify", file)[1])
