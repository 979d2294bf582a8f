"""The features of generate.py that use atomic variables, `atomic` and `when`."""
from feature import Feature, block


class Updates(Feature):
    def declarations(self):
        return ["var Cell: atomic integer; Slots[0:1]: atomic integer; Taken: atomic boolean;",
                "procedure Cycle(var V: atomic integer); var Old;",
                "begin repeat Old := V until cas(V, Old, (Old + 1) mod 4) end;"]

    def results(self):
        return ["Cell", "Slots[0]", "Slots[1]", "Taken"]

    def statement(self):
        cell = self.pick(["Cell", "Cell", "Slots[I mod 2]", "Slots[T mod 2]"])
        access = self.maker.access()
        choices = [[f"T := ord(cas({cell}, T, I));"], [f"T := exchange({cell}, I) mod 4;"],
                   [f"T := {cell} mod 4;"], [*access, f"{cell} := I;"],
                   block(f"if {cell} > 0 then begin", access),
                   block("if not exchange(Taken, true) then begin", [*access, "Taken := false;"]),
                   [f"Cycle({cell});"],
                   ["while exchange(Taken, true) do ;", *access, "Taken := false;"]]
        if not self.maker.endless:  # which would count up without end
            choices += [[f"T := fetchadd({cell}, I) mod 4;"]]
        lines = self.pick(choices)
        self.maker.spins |= lines[0].startswith("while")
        return lines


class AtomicSteps(Feature):
    """They use the variables of every other feature's bare accesses, and a few of their own."""

    def declarations(self):
        return ["var Tally, Tokens; Ticket: atomic integer;",
                "procedure Step(var V); begin V := (V + 1) mod 4 end;",
                "monitor Sign; var *Mark; condition Again;",
                "  procedure *Put(N); begin Mark := N mod 4; Again.qsignal end;",
                "  procedure *Undo; begin save(Mark); Again.qwait; restore end;", "begin end;"]

    def setup(self):
        return [f"Tokens := {self.pick([0, 1, 1])};"]

    def results(self):
        return ["Tally", "Tokens", "Ticket"]

    def part(self):
        maker = self.maker
        if self.chance(0.1):
            way_out = self.pick(["stopme", "stopconcurrency", "exit"])
            return self.pick([maker.output("T"), ["T := activeinsystem mod 4;"],
                              ["assert(Tally <> 7);"], [f"if T = 1 then {way_out};"]])
        return self.pick([
            maker.access(), maker.access(), [maker.record("Tally", "I")],
            [f"Step({maker.place()});"], [f"atomic Step({self.pick(['Tally', 'T'])});"],
            ["T := exchange(Ticket, I) mod 4;"],
            ["if random mod 2 = 1 then T := random mod 3;"], ["T := Sign.Mark;"],
            ["Tokens := (Tokens + 1) mod 3;"], block("if T > 0 then begin", maker.access())])

    def parts(self):
        return [line for _ in range(self.pick([1, 2, 2, 3])) for line in self.part()]

    def statement(self):
        return block("atomic begin", self.parts())


class Whens(AtomicSteps):
    def condition(self):
        place = self.maker.place
        return self.pick([f"{place()} <> {self.pick([0, 1, 2])}", f"{place()} <> I", "Tokens > 0",
                          f"({place()} > 0) or else (Tally <> 1)", "Ticket <> I", "Sign.Mark <> 1",
                          "Sign.Mark > 0", f"{place()} <= {place()}"])

    def statement(self):
        if self.chance(0.5):
            return block(f"when {self.condition()} do begin", self.parts() * self.chance(0.8))
        writes = [super().statement(), self.maker.access(), ["Sign.Put(I);"], ["Sign.Undo;"],
                  ["Ticket := I;"], ["wait(Tokens);", *self.maker.access(), "signal(Tokens);"]]
        return self.pick(writes + [["signal(Tokens);"]] * (not self.maker.endless))


def atomic_kinds(maker):
    """The two sorts of statement declare the same names, so a program has only one."""
    return maker.pick([[Updates], [AtomicSteps], [Whens], [Whens], [Updates, Whens]])
