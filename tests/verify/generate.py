#!/usr/bin/env python3
"""Print the small concurrent program that a seed stands for: generate.py SEED

A program mixes up to three features of the language, and has finitely many states: values stay
small, and nothing in an endless loop writes output. It may race, deadlock or fail. Each statement
has a line to itself, so that deleting lines shrinks it. Even seeds add data of other types than
integer, multiples of 5 atomics, and multiples of 3 instances and channels.
"""
import random
import re
import sys
from dataclasses import dataclass

from atomic_features import atomic_kinds
from feature import Feature, block
from instance_features import instance_kinds
from typed_features import TYPED_WEIGHTS

INPUT = "3 1\n2 x\n"
DEEPEST = 2  # nesting of statements


@dataclass(frozen=True)
class Program:
    source: str

    @property
    def flags(self):
        return " ".join(re.findall(r"\(\*! flags (.*) \*\)", self.source)).split()

    @property
    def may_run_for_ever(self):
        return "(*! endless *)" in self.source


class Memory(Feature):
    def declarations(self):
        return ["procedure Bump(var V); begin V := (V + 1) mod 4 end;",
                "procedure Assign(var V, var W); begin V := W end;",
                "function Peek(N); begin if N = 0 then Peek := X else Peek := Peek(N - 1) end;"]

    def statement(self):
        place = self.maker.place
        return self.pick([
            [f"Bump({place()});"], [f"Assign({place()}, {place()});"], [f"Assign(T, {place()});"],
            ["T := Peek(1);"], ["Bump(T);"], self.maker.access(), self.maker.access(),
            [f"for K := 1 to {place()} mod 3 do T := (T + K) mod 4;"]])


class Semaphores(Feature):
    def declarations(self):
        return ["var Mutex, S[0:1];",
                "procedure Down(var V); begin wait(V) end;",
                "procedure Up(var V); begin signal(V) end;"]

    def setup(self):
        return ["Mutex := 1;", *(f"S[{i}] := {self.pick([0, 1, 1, 2])};" for i in (0, 1))]

    def results(self):
        return ["S[0]", "S[1]"]

    def statement(self):
        name = self.pick(["S[0]", "S[0]", "S[1]", "S[T mod 2]"])
        wait, signal = self.pick(["wait", "wait", "Down"]), self.pick(["signal", "signal", "Up"])
        if self.chance(0.08):
            return [self.pick([f"T := {name} mod 4;", f"{name} := 1;"])]
        choices = [[f"{wait}({name});"], ["wait(Mutex);", *self.maker.access(), "signal(Mutex);"],
                   [f"{wait}({name});", *self.maker.statement(), f"{signal}({name});"]]
        if not self.maker.looping:  # which would count up without end
            choices += [[f"{signal}({name});"], [*self.maker.access(), f"{signal}({name});"]]
        return self.pick(choices)


class Locks(Feature):
    """Semaphores that serve as mutexes, but for a slip on some path."""

    def declarations(self):
        return ["var Lock[0:1], Guarded[0:1];"]

    def setup(self):
        return [f"Lock[{i}] := {self.pick([1, 1, 1, 1, 2])};" for i in (0, 1)]

    def results(self):
        return ["Guarded[0]", "Guarded[1]"]

    def use(self, which):
        cell = f"Guarded[{which}]"
        return [self.pick([self.maker.record(cell, "I"), f"{cell} := I;", f"T := {cell} mod 4;"])]

    def statement(self):
        which = self.pick(["0", "0", "0", "1", "I mod 2"])
        wait, signal, use = [f"wait(Lock[{which}]);"], [f"signal(Lock[{which}]);"], self.use(which)
        if self.chance(0.7):
            inner = self.maker.statement() if self.chance(0.3) else self.use(which)
            return wait + use + inner + signal
        slips = [use, wait + signal + use, wait + self.use("T mod 2") + signal, wait + use,
                 [f"Lock[{which}] := 1;"], [f"T := Lock[{which}] mod 4;"]]
        slip = self.pick(slips + [signal, signal + use + wait] * (not self.maker.endless))
        return block(f"if T = {self.pick([0, 1, 2, 3])} then begin", slip)


class Monitors(Feature):
    """Up to three, each of which may call those before it."""

    def __init__(self, maker):
        super().__init__(maker)
        self.names = ["Inner", "Outer", "Top"][:self.pick([1, 2, 2, 2, 3])]
        self.signal = self.pick(["urgent", "urgent", "wait", "return", "continue"])
        maker.flags += ["--signal", self.signal]
        maker.flags += self.pick([[], [], [], ["--nested", "keep"], ["--nested", "global"],
                                  ["--nested-backup", "off"]])

    def declarations(self):
        lines = ["var Gate;",
                 "procedure Turn(var V); begin V := (V + 1) mod 4 end;",
                 "procedure Outside(N); begin if N = 0 then Turn(Y) else wait(Gate) end;"]
        for index, name in enumerate(self.names):
            lines += self.monitor(name, self.names[:index])
        return lines

    def setup(self):
        return [f"Gate := {self.pick([0, 1, 2])};"]

    def monitor(self, name, callees):
        own = self.pick(["urgent", "wait", "return", "continue"]) if self.chance(0.15) else None
        lines = [f"monitor {name}{f' signal {own}' if own else ''};",
                 "  var *Shown, V, W[0:1], Log;", "  condition C, D[0:1];",
                 "  function *Sum; begin Sum := V + 4 * (W[0] + 4 * W[1]) + 64 * Log end;"]
        for routine, bias in ("Take", self.waiting), ("Give", self.signalling), ("Use", self.work):
            body = []
            for step in self.maker.shuffled([bias, self.work, self.any][:self.pick([2, 2, 3])]):
                body += step(callees, own or self.signal)
                body += [self.maker.record("Log", "N")] * self.chance(0.4)
            lines += ["  " + line for line in
                      block(f"procedure *{routine}(N, var R); begin", body)]
        return [*lines, f"begin V := {self.pick([0, 0, 1])} end;"]

    def any(self, callees, discipline):
        return self.pick([self.waiting, self.signalling, self.work])(callees, discipline)

    def condition(self):
        return self.pick(["C", "C", "C", "D[N mod 2]"])

    def waiting(self, callees, discipline):
        name = self.condition()
        wait = self.pick([f"{name}.qwait;", f"{name}.qwait;", f"{name}.qpwait(N);"])
        return self.pick([
            [f"if V = 0 then {wait}"], [f"if V = 0 then {wait}"], [f"while V = 0 do {wait}"],
            [f"if not {name}.queue then {wait}"], ["await V > 0;"], ["await V <> N;"],
            [f"await {name}.qlength = N mod 2;", wait], ["await (V = N) or (X > 0);", "V := 0;"],
            ["save(V, W[0]);", f"if V = 0 then {wait}", "restore;"]])

    def signalling(self, callees, discipline):
        verb = self.pick(["qsignal", "qsignalall"]) if discipline == "continue" else "qsignal"
        signal = f"{self.condition()}.{verb};"
        return self.pick([["V := V mod 3 + 1;", signal], ["V := N;", signal], [signal],
                          ["save(W);", "V := 1;", signal, "restore;"]])

    def work(self, callees, discipline):
        if callees and self.chance(0.6):
            return [self.call(self.pick(callees), "N", self.pick(["R", "R", "R", "W[0]"])),
                    "W[1] := (W[1] * 2 + N) mod 4;"]
        return [self.pick([
            "V := (V * 2 + N) mod 4;", "W[0] := (W[0] * 2 + N) mod 4;", "W[V mod 2] := N;",
            "R := V;", "R := W[0];", "Shown := N;", "Shown := (Shown + 1) mod 4;", "Turn(V);",
            "R := C.qlength;", "W[1] := X;", f"Outside({self.pick([0, 0, 1])});",
            self.pick(["switch;", "delay(1);", "if V = N then stopme;", "assert(V <> 2);"]),
            "R := V;" if self.maker.endless else "write(N);"])]

    def call(self, monitor, value, result):
        return f"{monitor}.{self.pick(['Take', 'Give', 'Give', 'Use'])}({value}, {result});"

    def results(self):
        return [f"{name}.{what}" for name in self.names for what in ("Sum", "Shown")]

    def statement(self):
        name = self.pick([*self.names, self.names[-1]])
        if self.chance(0.12):
            return self.pick([[f"T := {name}.Shown;"],
                              block(f"if {name}.Shown > 0 then begin", self.maker.access())])
        return [self.call(name, "I", self.maker.place() if self.maker.exposed() else "T")]


class Synchronisers(Feature):
    def declarations(self):
        pick = self.pick
        heading, ending = pick([
            ("repeat", "forever;"), ("repeat", "forever;"),
            (f"while activeinsystem > {pick([1, 1, 2])} do begin", "end;"),
            (f"for K := 1 to {pick([1, 2, 3])} do begin", "end;")])
        self.bounded = heading.startswith("for")
        body = self.select(heading == "repeat") if heading == "repeat" or self.chance(0.7) \
            else self.accept("Put")
        return ["procedure Half(N, var R); begin R := (R * 2 + N) mod 4 end;",
                "procedure Split(var R);",
                "begin cobegin Half(0, R); Half(1, R) coend; Half(1, R) end;",
                "synchroniser Server(I);", "  entry Put(N), Get(var R);", "  var V, K, T;",
                *block("begin", block(heading, body, ending) + self.maker.output("V"))]

    def accept(self, entry, guard=""):
        formals, work = ("N", "V := (V * 2 + N) mod 4;") if entry == "Put" else ("var R", "R := V;")
        more = self.pick([[], [], [], ["Y := V;"], ["T := X;"], ["switch;"],
                          ["if V = 3 then stopme;"], self.lent(), self.lent(),
                          ["Split(R);"] * (entry == "Get")])
        return block(f"{guard}accept {entry}({formals}) then begin", [work, *more])

    def lent(self):
        """A statement of a feature that is declared already, and that a server may use."""
        maker = self.maker
        usable = [feature for feature in maker.features[:maker.features.index(self)]
                  if isinstance(feature, (Semaphores, Monitors, Counts, Chance, Endings))]
        maker.depth, maker.looping = DEEPEST, True
        lines = self.pick(usable).statement() if usable else []
        maker.depth, maker.looping = 0, False
        return lines

    def select(self, terminates):
        guards = ["noguard", "noguard", "noguard", "V < 3", "V > 0", "X = 0"]
        lines = self.accept("Put", f"{self.pick(guards)}: ")
        lines += self.accept("Get", f"{self.pick(guards)}: ")
        if terminates or self.chance(0.2):
            lines += [f"{self.pick(['noguard', 'noguard', 'V <> 1'])}: terminate;"]
        elif self.chance(0.5):
            lines += [f"noguard: delay({self.pick([0, 1])}) then V := (V + 1) mod 4;"]
            self.maker.spins |= not self.bounded
        elif self.chance(0.3):
            lines += ["else V := 1;"]
            self.maker.spins |= not self.bounded
        return block("select", lines)

    def launches(self):
        return ["Server(1);", "Server(2);"][:self.pick([1, 1, 2])]

    def statement(self):
        result = self.maker.place() if self.maker.exposed() else "T"
        call = self.pick(["Server.Put(I)", f"Server.Get({result})"])
        return [self.pick([f"{call};", f"{call};", f"{call};", f"select {call} else T := 3 end;",
                           f"select {call}; delay({self.pick([0, 1])}) then T := 3 end;"])]


class Events(Feature):
    def __init__(self, maker):
        super().__init__(maker)
        maker.enrolment = "enroll E, F;"

    def declarations(self):
        return ["event E, F;",
                "procedure Pupil(N, event G); begin if N > 0 then G.sync; A[N] := N + 1 end;"]

    def statement(self):
        name = self.pick("EEEF")
        return self.pick([
            [f"{name}.sync;"], [f"{name}.sync;"], [f"{name}.sync;", *self.maker.access()],
            [*self.maker.access(), f"{name}.sync;"], [f"{self.pick('EFF')}.resign;"],
            [f"{name}.arrive;", *self.maker.statement(), f"{name}.await;"],
            self.pick([[f"{name}.arrive;"],
                       [f"cobegin enroll {name}; Pupil(0, {name}); Pupil(1, {name}) coend;"],
                       [f"cobegin Pupil(1, {name}) enroll {name} coend;"]])])


class Forks(Feature):
    def declarations(self):
        return ["procedure Child(N, var R); begin R := (R * 2 + N) mod 4 end;",
                "procedure Tree(N); begin",
                "  if N = 0 then Y := (Y + 1) mod 4 else cobegin Tree(N - 1); Tree(0) coend",
                "end;",
                "function Family(N); var L, Gate;",
                "  procedure Elder; begin L := N; signal(Gate) end;",
                f"  procedure Younger; begin {self.pick(['wait(Gate); ', ''])}L := L + 1 end;",
                "begin cobegin Elder; Younger coend; Family := L mod 4 end;",
                "procedure Heir(N, var R, var Own); var L; begin",
                f"  {self.kin('R', 'Own')}",
                "  if N > 0 then begin",
                f"    cobegin Heir(N - 1, {self.pick(['R', 'R', 'Own', 'L'])}, L);",
                f"      {self.pick(['', 'Child(2, R)', 'Child(2, L)', 'Child(1, Own)'])} coend;",
                f"    {self.kin('Own', 'L')}",
                "  end",
                "end;",
                "function Clan(N); var L[0:2]; begin",
                "  cobegin Heir(N, L[0], L[1]);",
                f"    Heir(0, L[{self.pick([0, 1, 2, 2])}], L[2]) coend;",
                "  Clan := (L[0] + 2 * L[1] + 3 * L[2]) mod 4",
                "end;"]

    def kin(self, first, second):
        """What one generation does with variables that another may reach too."""
        return self.pick(["", f"{first} := N + 1;", f"{first} := {second};",
                          f"{second} := {first};", f"{second} := (2 * {second} + N + 1) mod 4;"])

    def statement(self):
        return [self.pick([
            f"cobegin Child(1, T); Child(2, {self.maker.place()}) coend;", "T := Family(I);",
            "cobegin Child(1, T); Child(2, T) coend;", "cobegin Child(I, T) coend;", "Tree(1);",
            f"T := Clan({self.pick([1, 1, 2])});", f"Heir(1, {self.maker.place()}, T);",
            "cobegin for K := 1 to T mod 3 do Child(K, A[K - 1]) coend;"])]


class Coroutines(Feature):
    def declarations(self):
        return ["monitor Names; var *Of[1:4];",
                "  procedure *Sign(N); begin Of[N] := me end;", "begin end;"]

    def prologue(self, process):
        return ["Names.Sign(I);"]

    def statement(self):
        other = f"Names.Of[I mod {self.maker.processes} + 1]"
        wake = f"if {other} > 0 then {self.pick(['makeready', 'makeready', 'transfer'])}({other});"
        return self.pick([["suspendme;"], ["suspendme;", *self.maker.access()], [wake], [wake],
                          [*self.maker.access(), wake], ["makeready(me);"]])


class Counts(Feature):
    def statement(self):
        count = self.pick(["activeinsystem", "readyinsystem", "readyinsystem"])
        return self.pick([[f"T := {count} mod 4;"], self.maker.output(count),
                          block(f"if {count} = {self.pick([1, 2])} then begin",
                                self.maker.access())])


class Chance(Feature):
    def statement(self):
        return self.pick([[f"T := random mod {self.pick([2, 3])};"], ["delay(1);"], ["delay(T);"],
                          [f"delay({self.pick(['', '1 + '])}random mod 3);"],
                          ["switch;"], block("if random mod 2 = 0 then begin",
                                             self.maker.statement())])


class Reading(Feature):
    def statement(self):
        return self.pick([["read(T);"], ["read(T);"], [f"read({self.maker.place()});"],
                          ["read(T$);", "T := T mod 4;"], ["readln;"], ["read(T, Y);"]])


class Endings(Feature):
    """Ways for one process to end the others, some of them with no shared access in sight."""

    def statement(self):
        value = self.pick(["T", self.maker.place()])
        ending = self.pick(["halt('h');", "halt;", "stopconcurrency;", "stopconcurrency;",
                            "stopme;", "assert(I = 0);", "T := 1 / (I - I);"])
        return [self.pick([
            ending, f"if {value} = {self.pick([0, 1, 2])} then {ending}", f"T := 3 / {value};",
            f"assert({value} <> {self.pick([1, 2])});", f"A[{value}] := 1;",
            f"T := (9223372036854775806 + {value}) mod 4;"])]


class Stopping(Feature):
    def statement(self):
        return self.pick([[], ["if I = 1 then stopconcurrency;"], ["stopconcurrency;"]])


class Spinning(Feature):
    def declarations(self):
        return ["var Flag;"]

    def prologue(self, process):
        return ["Flag := 1;"] if process == 1 else []

    def statement(self):
        if self.chance(0.5):
            return [f"while Flag = 0 do {self.pick(['', 'switch', 'T := (T + 1) mod 2'])};"]
        self.maker.spins = True
        own, other = self.maker.place(), self.maker.place()
        if self.chance(0.3):
            back_off = self.pick([f"begin {own} := 0; {own} := 1 end", "switch", "delay(1)"])
            return [f"{own} := 1;", f"while {other} = 1 do {back_off};", f"{own} := 0;"]
        return [self.pick([f"while {other} = {self.pick([0, 1])} do ;",
                           "while T = 0 do ;", "if T = 1 then repeat T := 3 - T forever;",
                           "while activeinsystem > 2 do switch;"])]


WEIGHTS = {Memory: 2, Semaphores: 2, Locks: 3, Monitors: 5, Synchronisers: 3, Events: 2, Forks: 2,
           Coroutines: 1, Counts: 2, Chance: 1, Reading: 1, Endings: 2, Stopping: 1, Spinning: 1}


class Maker:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.processes = self.pick([2, 2, 3, 3, 3, 4])
        self.exposure = self.pick([0, 0, 0.15, 0.4])  # how often a statement is a bare access
        self.endless = self.chance(0.15)
        self.spins = self.looping = False
        self.depth, self.flags, self.enrolment = 0, [], ""
        kinds = self.random.choices(list(WEIGHTS), WEIGHTS.values(), k=self.pick([1, 2, 2, 3]))
        if seed % 2 == 0:
            typed = self.random.choices(list(TYPED_WEIGHTS), TYPED_WEIGHTS.values(),
                                        k=self.pick([1, 1, 2]))
            kinds = kinds[:self.pick([0, 1, 1])] + typed
        if seed % 5 == 0:
            kinds = kinds[:self.pick([0, 1, 1])] + atomic_kinds(self)
        if seed % 3 == 0:
            kinds = kinds[:self.pick([0, 0, 1])] + instance_kinds(self)
        self.features = [kind(self) for kind in dict.fromkeys(kinds)]

    def pick(self, choices):
        return self.random.choice(choices)

    def chance(self, probability):
        return self.random.random() < probability

    def shuffled(self, items):
        return self.random.sample(items, len(items))

    def exposed(self):
        return self.chance(self.exposure)

    def place(self):
        return self.pick(["X", "X", "X", "Y", "Y", "A[0]", "A[I mod 2]", "A[T mod 2]"])

    def access(self):
        place = self.place()
        return [self.pick([f"{place} := I;", f"{place} := ({place} * 2 + I) mod 4;",
                           f"T := {place};", f"{place} := {self.place()};"])]

    def record(self, variable, value):
        """Appends to a history, so that a change of order shows in the outcome."""
        return f"{variable} := ({variable} * 5 + {value}) mod {3 if self.endless else 3125};"

    def output(self, value):
        return [] if self.looping else [f"write(I, {value}, ' ');"]

    def statement(self):
        if self.exposed():
            return self.access()
        if self.depth == DEEPEST or self.chance(0.08):
            return self.output("T")
        self.depth += 1
        lines = self.pick(self.features).statement()
        self.depth -= 1
        if self.chance(0.1):
            return block(f"if T {self.pick(['=', '<>'])} {self.pick([0, 1])} then begin", lines)
        return lines

    def process(self, number):
        self.looping = self.endless and self.chance(0.7)
        length = self.pick({2: [2, 3, 4], 3: [1, 2, 2, 3], 4: [1, 1, 2]}[self.processes])
        body = [line for _ in range(length) for line in self.statement()]
        if self.looping:
            body = block("repeat", body, "forever;")
        elif self.chance(0.1):
            body = block("for Lap := 1 to 2 do begin", body)
        self.looping = False
        prologue = [line for feature in self.features for line in feature.prologue(number)]
        last = self.output("T") if self.chance(0.25) else ["Last[I] := T;"]
        return block(f"procedure P{number}(I); var T, K, Lap; begin", prologue + body + last)

    def launches(self):
        calls = [f"P{n}({n}){self.pick([''] * 9 + [' priority 3'])};"
                 for n in range(1, self.processes + 1)]
        if self.chance(0.15):
            calls = [f"for J := 1 to {self.processes} do P1(J);"]
        return calls + self.gather(lambda feature: feature.launches())

    def gather(self, part):
        return [line for feature in self.features for line in part(feature)]

    def program(self):
        lines = ["program Generated;", "var X, Y, J, A[0:1], Last[1:4];"]
        lines += self.gather(lambda feature: feature.declarations())
        for number in range(1, self.processes + 1):
            lines += self.process(number)
        main = self.gather(lambda feature: feature.setup())
        main += block(f"cobegin {self.enrolment}".strip(), self.launches(), "coend;")
        if self.chance(0.1):
            main += [f"cobegin {self.enrolment} P1(1) coend;"]
        results = ["X", "Y", "A[0]", "A[1]", *(f"Last[{n + 1}]" for n in range(self.processes))]
        results += self.gather(lambda feature: feature.results())
        main += [f"write(' ', {result});" for result in results if self.chance(0.85)]
        lines += block("begin", main, "end.")
        notes = ["(*$W-*)"] + [f"(*! flags {' '.join(self.flags)} *)"] * bool(self.flags)
        notes += ["(*! endless *)"] * (self.endless or self.spins)
        return Program("\n".join(notes + lines) + "\n")


def generate(seed):
    return Maker(seed).program()


if __name__ == "__main__":
    print(generate(int(sys.argv[1])).source, end="")
