"""Typed data: what a state keeps of it and at what cost, its races, and who polls it."""
import re

from harness import DEADLOCK, ROOT
from verifying import RACE, VerifyTest

RACES = ROOT / "tests/stress/data_races.cln"

# Each statement uses a random number, and leaves nothing of it that could matter.
LEFTOVERS = """
    program Leftovers;
    const Values = %d;
    type Item = record Name: string[30]; Weight: real; Marks: array[1..3] of char end;
    var Mutex: semaphore := 1; Shared: string[30]; Plain: Item;
    synchroniser Sink; entry Put(It: Item);
    begin repeat select noguard: accept Put(It: Item) then assert(It.Weight >= 0);
                        noguard: terminate end
          forever
    end;
    function Make(N): Item; begin Make.Name := format(N); Make.Weight := N end;
    procedure Fill(N); var Row: array[0..N] of real := N; begin end;
    procedure Dirty(N); var Row: array[1..40] of integer := N; begin end;
    procedure Hold(It: Item; N); var Row: array[1..N] of char;
    begin wait(Mutex); signal(Mutex); assert(Make(N) <> It) end;
    function Hesitant(It: Item): Item; begin wait(Mutex); signal(Mutex); Hesitant := It end;
    procedure User; var X; Own: string[30];
    begin repeat X := random mod Values; %s; wait(Mutex); signal(Mutex) forever end;
    procedure Other; begin repeat wait(Mutex); Shared := 'y'; signal(Mutex) forever end;
    begin Plain.Weight := 0.5; cobegin Sink; User; Other coend end."""
USES = [
    "Own := format('x':3 * X); Own := 'y'",
    "Own := format('x':3 * X); Own := copy(Own, 3 * X, 1)",
    "wait(Mutex); Shared := format('x':random mod Values); Shared := 'y'; signal(Mutex)",
    "assert(Make(X) <> Make(-1))",
    "assert(format('x':400 * X) <> 'y')",
    "Fill(X)",
    "Dirty(X); Hold(Plain, 2)",
    "Own := format(X); Own := ''; Sink.Put(Plain)",
    "if (X > 0) and then (Make(X) = Plain) or else (Hesitant(Plain) = Make(1)) then Own := 'x'",
    "while Make(X) <> Make(0) do begin X := 0; wait(Mutex); signal(Mutex) end",
    "if Make(X) <> Plain then begin wait(Mutex); signal(Mutex) end",
    "case length(format('x':X)) of 0: ; else wait(Mutex); signal(Mutex) end",
    "for X := length(format('x':X)) div 99 to 1 do begin wait(Mutex); signal(Mutex) end",
]

ORDERS = """
    program Orders;
    type Item = record Name: string[%d]; Weight: real end;
    var Mutex: semaphore := 1; Order: string[%d]; Table: array[1..%d] of Item; I;
    procedure Sign(Id); begin wait(Mutex); Order := Order + format(Id); signal(Mutex) end;
    begin cobegin for I := 1 to 6 do Sign(I) coend; assert(Table[1].Name <> Order) end."""

NEIGHBOURS = """
    program Neighbours;
    var Global: array[1..8] of %s;
    procedure Put(var C: %s); var K; begin for K := 1 to 3 do C := succ(C) end;
    procedure Owner(N); var I; Local: array[1..8] of %s; Open: array[1..N] of %s;
    begin
      cobegin for I := 1 to N do Put(Global[I]) coend;
      cobegin for I := 1 to N do Put(Local[I]) coend;
      cobegin for I := 1 to N do Put(Open[I]) coend
    end;
    begin cobegin Owner(8) coend end."""

LOCKED = """
    program Locked;
    var Guarded: record Lock: %s; Count: integer end; I;
    procedure Add; var K;
    begin for K := 1 to 2 do
      begin wait(Guarded.Lock); inc(Guarded.Count); signal(Guarded.Lock) end
    end;
    begin Guarded.Lock := 1; cobegin for I := 1 to 4 do Add coend end."""


class DataTest(VerifyTest):
    def search(self, source, *flags):
        return self.report(self.program(source), "--workers", 1, *flags)

    def test_races_are_on_scalars_and_neighbours_have_none(self):
        cases = re.findall(r"(\d+): \(\* (\S+) \*\)", RACES.read_text())
        self.assertTrue(cases)
        for number, scalar in cases:
            with self.subTest(number):
                self.assertIn("verified", self.words(RACES, text=f"{number} 1"))
                told = self.words(RACES, "--first", "--save", "s.json", text=f"{number} 0",
                                  status=RACE)
                self.assertIn(f"two accesses to {scalar}\n", told)
                self.assertIn(f"two accesses to {scalar}\n",
                              self.peal("replay", "s.json", status=RACE)[1])

    def test_what_is_left_over_makes_no_states(self):
        for use in USES:
            with self.subTest(use):
                few, many = (self.search(LEFTOVERS % (values, use)) for values in (2, 9))
                self.assertEqual(few["states"], many["states"])

    def test_room_that_is_not_used_costs_next_to_nothing(self):
        small, large = (self.search(ORDERS % (room, room, room)) for room in (6, 300))
        self.assertEqual(small["states"], large["states"])
        self.assertLess(large["bytes"], small["bytes"] + 16 * large["states"] + (1 << 20))

    def test_neighbouring_chars_cost_no_more_states_than_integers(self):
        chars, integers = (self.search(NEIGHBOURS % ((name,) * 4)) for name in ("char", "integer"))
        self.assertEqual(chars["states"], integers["states"])

    def test_to_hand_over_by_two_fields_of_a_record_is_not_to_poll(self):
        self.search("""
            program Rally;
            var Courts: array[1..2] of record Ping, Pong: semaphore end; Over: boolean;
            procedure Server;
            begin while not Over do begin signal(Courts[2].Ping); wait(Courts[2].Pong) end end;
            procedure Receiver;
            begin repeat wait(Courts[2].Ping); if Over then exit; signal(Courts[2].Pong) forever
            end;
            begin cobegin Server; Receiver coend end.""")

    def test_nor_is_to_do_so_through_a_reference(self):
        source = """
            program Buffered;
            type Buffer = record Lock: binarysem; Free, Full: semaphore; Slot: char end;
            procedure Producer(var B: Buffer);
            begin while true do
              begin wait(B.Free); wait(B.Lock); B.Slot := 'a'; signal(B.Lock); signal(B.Full) end
            end;
            procedure Consumer(var B: Buffer); var C: char;
            begin repeat wait(B.Full); wait(B.Lock); C := B.Slot; signal(B.Lock); signal(B.Free)
                  until C = 'z'
            end;
            %s"""
        start = "B.Lock := 1; B.Free := 1; cobegin Producer(B); Consumer(B) coend"
        for owner in ["var B: Buffer; begin %s end.",
                      "procedure Own; var B: Buffer; begin %s end; begin Own end.",
                      "procedure Use(var B: Buffer); begin %s end;"
                      "var Both: record Name: string; Ways: array[1..2] of Buffer end;"
                      "begin Use(Both.Ways[2]) end."]:
            with self.subTest(owner):
                self.search(source % (owner % start), "--liveness")

    def test_a_field_is_never_a_semaphore_outside_a_record(self):
        self.search("""
            program Gates;
            type Guarded = record Lock: binarysem; Over: boolean end;
            var Post: Guarded; Work, Done: semaphore;
            function IsOver(var G: Guarded): boolean;
            begin wait(G.Lock); IsOver := G.Over; signal(G.Lock) end;
            procedure Boss; begin repeat signal(Work); wait(Done) until IsOver(Post) end;
            procedure Hand; begin repeat wait(Work); if IsOver(Post) then exit; signal(Done) forever
            end;
            begin Post.Lock := 1; cobegin Boss; Hand coend end.""")

    def test_to_back_off_by_flags_of_any_type_is_to_wait(self):
        source = """
            program Shy;
            type Marks = record Id, Up, Down: integer end;
            var Wants: array[0..1] of {0}; Both: Marks;
            procedure Bold(Me: Marks);
            begin while true do begin Wants[0] := {1}; write('a'); Wants[0] := {2} end end;
            procedure Meek(Me: Marks);
            begin repeat
              repeat Wants[1] := {2}; Wants[1] := {1} until Wants[0] <> {1}; write('b')
            forever end;
            begin Both.Up := 1; cobegin Bold(Both); Meek(Both) coend end."""
        for flags in [("(No, Yes)", "Yes", "No"), ("string[3]", "'yes'", "''"),
                      ("0..1", "Me.Up", "Me.Down"), ("real", "Me.Up", "0.5")]:
            with self.subTest(flags[0]):
                self.assertIn("starvation", self.words(self.program(source.format(*flags)),
                                                       "--liveness", "--allow-races",
                                                       status=DEADLOCK))

    def test_a_binarysem_costs_no_more_states_than_a_semaphore(self):
        binary, counting = (self.search(LOCKED % name) for name in ("binarysem", "semaphore"))
        self.assertEqual(binary["states"], counting["states"])
