"""The features of generate.py that share typed data. Every value stays within a small set, however
its copies are torn, so that the states are finite."""
from feature import Feature, block


class Scalars(Feature):
    """Neighbouring chars are different variables, and 0.0 and -0.0 different states."""

    def declarations(self):
        return ["type Shade = (Dark, Dim, Light);",
                "var Letters: array [0..8] of char := 'a'; Letter: char := 'a';",
                "  Ready: array [boolean] of boolean; Level: real; Tone: Shade; Die: 1..3;",
                "procedure Stamp(var C: char; N: integer); begin C := chr(97 + N) end;",
                "function Code(var C: char): integer; begin exit(ord(C) mod 4) end;"]

    def results(self):
        return ["Letters[0], Letters[1], Letters[2], Letters[8], Letter", "Level", "Tone", "Die",
                "Ready[false], Ready[true]"]

    def char(self):
        return self.pick(["Letters[I]", "Letters[I]", "Letters[T mod 2]", "Letters[1]",
                          "Letters[8]", "Letter"])

    def statement(self):
        char = self.char
        return [self.pick([
            f"{char()} := chr(97 + I);", f"{char()} := {char()};", f"T := ord({char()}) mod 4;",
            f"Stamp({char()}, I);", f"T := Code({char()});", "Ready[odd(I)] := true;",
            "if Ready[not odd(I)] and then (Die > 1) then T := 2;", "Level := I / 2.0;",
            "Level := -Level;", "T := abs(round(Level));", "if Tone < Light then inc(Tone);",
            "case Tone of Dark: T := 1; Dim: Tone := Dark end;", "Die := I mod 3 + 1;",
            "if Die < 3 then inc(Die);"])]


class Strings(Feature):
    def declarations(self):
        room = self.pick([2, 3, 9])
        return [f"type Word = string[{room}];",
                f"var Note: Word := '{self.pick(['', 'p', 'pq'])}'; Words: array [0..1] of Word;",
                "  Own: array [1..4] of Word;",
                "procedure Append(var W: Word; C: char);",
                "begin if length(W) < 2 then W := W + C end;",
                "function Tail(W: Word): Word; begin exit(copy(W, 2, 9)) end;"]

    def results(self):
        return ["length(Note)", "Note = Words[0]", "Words[1] < 'b'", "pos('b', Own[1] + Own[2])"]

    def word(self):
        return self.pick(["Note", "Note", "Words[I mod 2]", "Words[0]", "Own[I]"])

    def statement(self):
        word, other = self.word(), self.word()
        return self.pick([
            [f"{word} := '{self.pick(['', 'a', 'bc'])}';"], [f"{word} := {other};"],
            [f"Own[I] := {word};"], [f"Append({word}, chr(97 + I));"],
            [f"T := length({word}) mod 4;"],
            [f"{word} := Tail({other});"], [f"T := ord({word} {self.pick('=<')} {other});"],
            [f"if {word} <> '' then {word}[1] := 'b';"], [f"T := pos('c', {word}) mod 4;"],
            [f"{word} := format(I);"], [f"{word} := copy('x' + {word}, 1, 2);"],
            self.maker.output(f"length({word} + {other})"), [f"read({word});"]])


class Records(Feature):
    def declarations(self):
        self.guard = self.chance(0.4)
        return ["type Pair = record Left: 0..4; Mark: char; Right: integer end;",
                "  Box = record Inside: Pair; Cells: array [0..1] of char end;",
                "var Couple: Pair; Boxes: array [0..1] of Box; Lid: binarysem := 1;",
                "function Made(N: integer): Pair;",
                "begin Made.Left := N; Made.Mark := chr(N); Made.Right := N end;",
                "function Gap(P: Pair): integer; begin exit(abs(P.Left - P.Right) mod 4) end;",
                "procedure Mend(var P: Pair); begin P.Right := P.Left end;",
                "procedure Trade(var P, Q: Pair); var R: Pair; begin R := P; P := Q; Q := R end;"]

    def results(self):
        return ["Couple.Left, Couple.Right", "Gap(Boxes[0].Inside)", "Boxes[0] = Boxes[1]"]

    def pair(self):
        return self.pick(["Couple", "Couple", "Boxes[I mod 2].Inside", "Boxes[0].Inside"])

    def statement(self):
        pair, other = self.pair(), self.pair()
        line = self.pick([
            f"{pair} := Made(I);", f"{pair} := Made(I);", f"T := Gap({pair});",
            f"{pair} := {other};", f"T := ord({pair} = {other});", f"Mend({pair});",
            f"{pair}.Left := I;", f"T := {pair}.Right mod 4;", f"Trade({pair}, {other});",
            "Boxes[I mod 2] := Boxes[1 - I mod 2];", "Boxes[0].Cells[I mod 2] := 'z';",
            "Boxes[1].Cells := Boxes[0].Cells;"])
        return ["wait(Lid);", line, "signal(Lid);"] if self.guard and self.chance(0.9) else [line]


class Slices(Feature):
    """Processes are lent parts of one array, which may overlap, and may have run-time bounds."""

    def declarations(self):
        element, made, number = self.pick([("integer", "N", "V[K]"), ("real", "N", "round(V[K])"),
                                           ("char", "chr(N)", "ord(V[K])")])
        last = self.pick(["2", "N + 1", "N + 1"])
        first, second = self.pick([("1..1", "2..high(L)"), ("1..2", "2..2"), ("1..0", "1..2")])
        return [f"var Row: array [0..4] of {element};",
                f"procedure Fill(var V: array of {element}; N: integer); var K;",
                f"begin for K := low(V) to high(V) do V[K] := {made} end;",
                f"function Total(V: array of {element}): integer; var K, S;",
                f"begin for K := low(V) to high(V) do S := (2 * S + {number}) mod 4; exit(S) end;",
                f"procedure Halve(var V: array of {element}; N: integer); begin",
                "  cobegin Fill(V[low(V)..low(V)], N); Fill(V[low(V) + 1..high(V)], 1) coend",
                "end;",
                f"function Lend(N): integer; var L, M: array [1..{last}] of {element}; begin",
                f"  cobegin Fill(L[{first}], 1); Fill(L[{second}], 2) coend;",
                f"  {self.pick(['', 'M := L;', 'if L = M then exit(3);', 'Halve(M, N);'])}",
                "  Lend := (Total(L) + Total(M)) mod 4",
                "end;",
                f"function Hold(N): integer; var L: array [0..N] of {element};",
                "begin Fill(L, X mod 4); Y := N; exit(Total(L[N..N])) end;",
                f"function Grid(N): integer; var G: array [0..1, 0..N] of {element};",
                f"begin cobegin Fill(G[0], 1); Fill(G[{self.pick([0, 1, 1])}], 2) coend;",
                "  exit((Total(G[0]) + Total(G[1])) mod 4) end;"]

    def results(self):
        return ["Total(Row[0..2])", "Total(Row[3..4])"]

    def statement(self):
        part = self.pick(["Row[I..I]", "Row[I - 1..I]", "Row[T mod 2..1]", "Row[I..I - 1]"])
        return [self.pick([f"Fill({part}, I);", f"Fill({part}, I);", f"T := Total({part});",
                           "Halve(Row[I - 1..I], I);", "T := Lend(I mod 2 + 1);",
                           "T := Hold(T mod 3);", "T := Grid(I mod 2);"])]


class Latches(Feature):
    """Semaphores that are typed, in records, and passed on."""

    def declarations(self):
        return ["type Safe = record Lock: binarysem; Held: integer; Count: semaphore end;",
                "var Safes: array [0..1] of Safe; Latch: binarysem := 1;",
                "procedure Visit(var S: Safe; N: integer);",
                "begin wait(S.Lock); S.Held := (2 * S.Held + N) mod 4; signal(S.Lock) end;",
                "procedure Lift(var B: binarysem); begin signal(B) end;"]

    def setup(self):
        return ["Safes[0].Lock := 1;", f"Safes[1].Lock := {self.pick([0, 1, 1, 1])};"]

    def results(self):
        return ["Latch", "Safes[0].Held, Safes[1].Held", "Safes[0].Count"]

    def statement(self):
        choices = [["Visit(Safes[I mod 2], I);"], ["Visit(Safes[0], I);"], ["wait(Latch);"],
                   ["wait(Latch);", *self.maker.access(), "Lift(Latch);"], ["signal(Latch);"],
                   ["wait(Latch);", *self.maker.statement(), "signal(Latch);"],
                   ["Lift(Safes[1].Lock);"], ["T := Latch;"], ["T := Safes[0].Held;"]]
        if not self.maker.looping:
            choices += [["signal(Safes[0].Count);"], ["wait(Safes[0].Count);"]]
        return self.pick(choices)


class TypedMonitor(Feature):
    def declarations(self):
        self.maker.flags += self.pick([[], [], ["--nested-backup", "off"]])
        signal = self.pick(["urgent", "urgent", "wait", "continue"])
        lines = ["type Card = record Name: string[2]; Rank: 0..4; Suit: array [0..1] of char end;",
                 "var Hands: array [1..4] of Card;",
                 "monitor Dealer; var Dealt: boolean; condition Turn;",
                 "  procedure *Pause; begin Dealt := not Dealt; if Dealt then Turn.qwait",
                 "    else Turn.qsignal end;", "begin end;",
                 f"monitor Deck signal {signal};",
                 "  var Top: Card; *Face: Card; Pile: array [0..1] of Card; Weight: real := 0.5;",
                 "  condition Filled;",
                 "  function *Peek: Card; begin exit(Top) end;"]
        for name in "Draw", "Lay":
            body = [line for _ in range(self.pick([2, 3])) for line in self.step(name)]
            lines += ["  " + line for line in block(
                f"procedure *{name}(N: integer; var C: Card); var K; begin", body)]
        return [*lines, "begin Top.Name := 'j' end;",
                "function Worth(C: Card): integer;",
                "begin exit((C.Rank + length(C.Name) + ord(C.Suit[0])) mod 4) end;"]

    def step(self, routine):
        part = self.pick(["Top", "Top.Name", "Top.Rank", "Top.Suit[0]", "Top.Suit", "Weight",
                          "Pile[N mod 2]", "Pile[0].Rank, Top.Suit[1]", "Face.Rank"])
        pause = "if Top.Rank = 0 then Filled.qwait;" if routine == "Draw" else "Filled.qsignal;"
        return self.pick([
            [pause], [pause], [f"save({part});", pause, "restore;"],
            [f"save({part});", pause, "if N = 1 then exit;", "restore;"],
            ["Top.Rank := N;", "Top.Name := format(N);"], ["Top.Suit[N mod 2] := chr(N);"],
            ["Top.Rank := N;", "Weight := -Weight;"], ["C := Top;"], ["Pile[N mod 2] := Top;"],
            ["Top := Pile[0];"], ["Face := Top;"], ["Dealer.Pause;"], ["if Top = C then exit;"],
            ["await (Top.Name <> 'j') or (N = 1);"],
            ["for K := 0 to 1 do begin", f"  {pause}", "  if Pile[K].Rank = 0 then break end;"]])

    def results(self):
        return ["Worth(Deck.Peek)", "Worth(Deck.Face)", "Worth(Hands[1]), Worth(Hands[2])"]

    def statement(self):
        hand = "Hands[1]" if self.maker.exposed() else "Hands[I]"
        return [self.pick([f"Deck.Draw(I, {hand});", f"Deck.Lay(I, {hand});"] * 3
                          + ["T := Worth(Deck.Peek);", "T := Worth(Deck.Face);"])]


class TypedServer(Feature):
    def declarations(self):
        leave = self.pick(["", "", "if P.Size = 2 then exit;", "if Kept.Size = 0 then exit;"])
        after = self.pick(["", "", "if Kept.Size = 1 then break;", "if Kept.Size = 2 then exit;"])
        return ["type Parcel = record Label: string[2]; Size: 0..4; Mass: real end;",
                "var Parcels: array [1..4] of Parcel; Tags: array [0..4] of char;",
                "synchroniser Post;",
                "  entry Send(P: Parcel), Fetch(var P: Parcel),",
                "    Tag(var V: array of char; C: char);",
                "  var Kept: Parcel;",
                "begin repeat",
                "  select",
                f"    {self.pick(['noguard', 'Kept.Size < 2'])}: accept Send(P: Parcel) then begin",
                f"      {leave}", "      Kept := P end;",
                "    noguard: accept Fetch(var P: Parcel) then P := Kept;",
                "    noguard: accept Tag(var V: array of char; C: char) then V[high(V)] := C;",
                "    noguard: terminate",
                "  end;", f"  {after}", "forever end;",
                "function Packed(N: integer): Parcel;",
                "begin Packed.Label := format(N); Packed.Size := N; Packed.Mass := N / 4.0 end;"]

    def launches(self):
        return ["Post;"] * self.pick([1, 1, 2])

    def results(self):
        return ["Parcels[1].Size, Parcels[1].Mass", "Parcels[2] = Packed(1)", "ord(Tags[1])"]

    def statement(self):
        parcel = "Parcels[1]" if self.maker.exposed() else "Parcels[I]"
        call = self.pick(["Send(Packed(I))", "Send(Packed(I))", f"Send({parcel})",
                          f"Fetch({parcel})", f"Fetch({parcel})", "Tag(Tags[0..I], 'a')",
                          "Tag(Tags[1..1], chr(I))"])
        return [self.pick([f"Post.{call};"] * 3 + [f"select Post.{call} else T := 3 end;"])]


class Jumps(Feature):
    def declarations(self):
        jump = self.pick(["break", "break", "continue", "exit(K)"])
        loop = [f"if A[K] = Sought then {jump};", *self.maker.access()]
        return block("function Search(Sought, I); var K, T; begin",
                     [*block("for K := 0 to 1 do begin", loop), "Search := T;"])

    def statement(self):
        value = self.pick(["T", self.maker.place()])
        arms = ["0: T := 1;", *block("1, 3: begin", self.maker.statement())]
        return self.pick([
            [f"T := Search({self.pick([0, 1])}, I);"], [f"if {value} = 1 then exit;"],
            block(f"case {value} of", arms + ["else T := 2"] * self.chance(0.7))])


TYPED_WEIGHTS = {Scalars: 3, Strings: 3, Records: 3, Slices: 3, Latches: 2, TypedMonitor: 3,
                 TypedServer: 3, Jumps: 1}
