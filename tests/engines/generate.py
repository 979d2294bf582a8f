#!/usr/bin/env python3
"""Print the random CLANG program that a seed stands for: generate.py SEED

Every program compiles and ends. Odd seeds give concurrent ones, which are racy and may deadlock.
Any program may meet a run-time error, since those must match between the engines too.
Every third has a routine so long that native code is cut into sections, in the middle of a loop.
"""
import random
import sys
from dataclasses import dataclass, field, replace

EXTREMES = ["9223372036854775807", "(-9223372036854775807 - 1)", "4294967296", "(-1)", "0"]
LAST = 2  # of the subscripts of instances, entries and channels
CHANNELS = f"""type Parcel = record Tag: char; Load: integer end;
var Pipe: array [0..{LAST}] of channel of integer; Box: channel(3) of Parcel;
"""
BELONGINGS = "var Post: Parcel; Lane: integer; Own: channel(2) of integer;\n"
SERVERS = f"""synchroniser Server;
var Held;
entry Swap(X, var Y), Poke;
begin repeat select
noguard: accept Swap(X, var Y) then begin Y := Held; Held := X end;
noguard: accept Poke then Held := Held / 2;
noguard: terminate end forever end;
synchroniser Desk[0:{LAST}];
var Held, K; Got: Parcel;
entry Ask[0:{LAST}](X, var Y);
begin repeat select
for K := 0 to {LAST} do noguard: accept Ask[K](X, var Y) then
begin Y := Held + Ask[K].count; Held := X mod 1009 + K end
after if (index < {LAST}) and odd(Held) then Desk[index + 1].Ask[K](Held, Held);
noguard: Pipe[index] ? Held;
noguard: Pipe[index] ! Held then Held := Held / 2;
index = 0: Box ? Got then writeln(Got.Tag, Got.Load);
noguard: terminate end forever end;
"""


@dataclass(frozen=True)
class Routine:
    name: str  # with {} for the subscript of its monitor, if that is one of several
    by_reference: tuple
    is_function: bool


@dataclass(frozen=True)
class Scope:
    readable: tuple = ()
    writable: tuple = ()
    arrays: tuple = ()  # of (name, low, high)
    counters: tuple = ()  # free to serve as `for` variables
    routines: tuple = ()
    specials: tuple = field(default=())  # functions from a scope to a statement that is legal here


class Generator:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.concurrent = seed % 2 == 1
        self.recklessness = self.random.choice([0, 0, 0.004, 0.03])
        self.names = 0
        self.sprawls = seed % 3 == 0

    def chance(self, probability):
        return self.random.random() < probability

    def pick(self, choices):
        return self.random.choice(choices)

    def name(self, stem):
        self.names += 1
        return f"{stem}{self.names}"

    def subscript(self, scope, depth=1, low=0, high=LAST):
        value, size = self.expression(scope, depth), high - low + 1
        if self.chance(self.recklessness):
            return value
        return f"({value} mod {size} + {size}) mod {size} + ({low})"

    def element(self, scope, depth):
        name, low, high = self.pick(scope.arrays)
        return f"{name}[{self.subscript(scope, depth - 1, low, high)}]"

    def place(self, scope, depth=1):
        if scope.arrays and self.chance(0.3):
            return self.element(scope, depth)
        return self.pick(scope.writable)

    def call(self, scope, routine, depth):
        arguments = [self.place(scope, depth) if by_reference else self.expression(scope, depth)
                     for by_reference in routine.by_reference]
        name = routine.name.format(self.subscript(scope, 0))
        return f"{name}({', '.join([str(self.random.randint(0, 2)), *arguments])})"

    def expression(self, scope, depth=3):
        functions = [routine for routine in scope.routines if routine.is_function]
        if self.chance(self.recklessness):
            return self.pick(EXTREMES)
        if depth <= 0 or self.chance(0.25):
            return self.pick([str(self.random.randint(0, 50)), self.pick(scope.readable)])
        if functions and self.chance(0.08):
            return self.call(scope, self.pick(functions), depth - 2)
        if scope.arrays and self.chance(0.2):
            return self.element(scope, depth - 1)
        left, right = (self.expression(scope, depth - 1) for _ in range(2))
        divisor = right if self.chance(self.recklessness) else f"({right} mod 7 + 8)"
        return self.pick([f"({left} + {right})", f"({left} - {right})", f"(-{left})",
                          f"({left} * {right} mod 1009)", f"({left} / {divisor})",
                          f"({left} mod {divisor})", f"({left} / {self.random.randint(1, 9)})"])

    def condition(self, scope, depth=2):
        if depth > 0 and self.chance(0.3):
            left, right = (self.condition(scope, depth - 1) for _ in range(2))
            return self.pick([f"({left}) and ({right})", f"({left}) or ({right})", f"not ({left})"])
        left, right = (self.expression(scope, 2) for _ in range(2))
        relation = self.pick(["=", "<>", "<", "<=", ">", ">="])
        return f"odd({left})" if self.chance(0.15) else f"{left} {relation} {right}"

    def sweep(self, scope, counter):
        """A loop whose subscripts are linear in its counter, so that their checks are hoisted.
        Some run off the array's end, behind a guard or else into a fault."""
        name, low, high = self.pick(scope.arrays)
        stride, shift = self.pick([1, 1, 2, -1, -3]), self.random.randint(-4, 4)
        inside = [k for k in range(-200, 200) if low <= stride * k + shift <= high] or [0]
        steady = self.pick(scope.readable)
        subscript = self.pick([f"({stride}) * {counter} + ({shift})",
                               f"({shift}) - {counter} * ({-stride})",
                               f"-(({-shift}) + {steady} - {counter} * ({stride})) + {steady}"])
        element = f"{name}[{subscript}]"
        body = f"{element} := ({element} + {self.expression(scope, 2)}) mod 1009"
        beyond = self.chance(0.3)
        if not self.chance(10 * self.recklessness):
            body = f"if ({subscript} >= {low}) and ({subscript} <= {high}) then {body}"
        first, last = inside[0] - self.pick([0, beyond]), inside[-1] + beyond
        return self.pick([f"for {counter} := {first} to {last} do {body}",
                          f"for {counter} := {last} downto {first} do {body}"])

    def loop(self, scope, depth):
        counter = scope.counters[0]
        inner = replace(scope, counters=scope.counters[1:])
        if self.chance(0.12):  # long enough to be pre-empted
            inner = replace(inner, routines=(), specials=())
            return f"for {counter} := 1 to {self.random.randint(500, 4000)} do " + \
                f"{self.place(inner)} := {self.expression(inner)} mod 100003"
        if scope.arrays and self.chance(0.35):
            return self.sweep(replace(inner, routines=()), counter)
        low, high = self.random.randint(-2, 1), self.random.randint(0, 2)
        body = self.statement(inner, depth - 1)
        return self.pick([
            f"for {counter} := {low} to {high} do {body}",
            f"for {counter} := {high} downto {low} do {body}",
            f"begin {counter} := {low}; while {counter} < {high} do "
            f"begin {body}; {counter} := {counter} + 1 end end",
            f"begin {counter} := 0; repeat {body}; {counter} := {counter} + 1 "
            f"until {counter} >= {high} end"])

    def statement(self, scope, depth):
        procedures = [routine for routine in scope.routines if not routine.is_function]
        if scope.specials and self.chance(0.35):
            return self.pick(scope.specials)(scope)
        if depth > 0 and scope.counters and self.chance(0.25):
            return self.loop(scope, depth)
        if depth > 0 and self.chance(0.25):
            return (f"if {self.condition(scope)} then {self.compound(scope, depth - 1)} "
                    f"else {self.statement(scope, depth - 1)}")
        if procedures and self.chance(0.2):
            return self.call(scope, self.pick(procedures), 2)
        if self.chance(0.2):
            return f"writeln({self.expression(scope)}, ' ', {self.condition(scope, 1)})"
        if self.chance(self.recklessness):
            return self.pick([f"assert({self.condition(scope)})", "stackdump", "halt('halt')"])
        return f"{self.place(scope, 2)} := {self.expression(scope)} mod 100003"

    def statements(self, scope, depth):
        return ";\n".join(self.statement(scope, depth) for _ in range(self.random.randint(1, 4)))

    def compound(self, scope, depth):
        return f"begin {self.statements(scope, depth)} end"

    def sprawl(self, scope):
        counter, inner = scope.counters[0], replace(scope, counters=scope.counters[1:], routines=())
        first, second = (";\n".join(self.statement(inner, 1) for _ in range(count))
                         for count in (12, 20))
        return (f"for {counter} := 1 to 2 do begin {first};\n"
                f"if {self.condition(inner)} then begin {second} end end;\n")

    def variables(self, scope, star=""):
        """Returns their declaration, and the scope with them in it."""
        scalars = tuple(self.name("V") for _ in range(self.random.randint(1, 3)))
        counters = (self.name("K"), self.name("K"))
        low = self.random.randint(-3, 3)
        array = (self.name("A"), low, low + self.pick([0, 3, 9, 150]))
        text = f"var {star}{', '.join(scalars + counters)}, {array[0]}[{array[1]}:{array[2]}];\n"
        return text, replace(scope, readable=scope.readable + scalars + counters,
                             writable=scope.writable + scalars, arrays=scope.arrays + (array,),
                             counters=counters)

    def routine(self, scope, nesting, star=""):
        """Its first parameter bounds its recursion. Returns its text and its description."""
        kinds = tuple(self.chance(0.4) for _ in range(self.random.randint(0, 3)))
        made = Routine(self.name("R"), kinds, self.chance(0.5))
        fuel, formals = self.name("F"), tuple(self.name("P") for _ in kinds)
        listed = [fuel] + ["var " * kind + formal for kind, formal in zip(kinds, formals)]
        variables, scope = self.variables(replace(
            scope, readable=scope.readable + formals + (fuel,), writable=scope.writable + formals,
            routines=scope.routines[-2:]))
        inner = ""
        if nesting > 0 and self.chance(0.5):
            inner, local = self.routine(replace(scope, routines=()), nesting - 1)
            scope = replace(scope, routines=scope.routines + (local,))
        again = f"{made.name}({', '.join([fuel + ' - 1', *formals])})"
        result = f"; {made.name} := {self.expression(scope)} mod 1009" if made.is_function else ""
        recursion = f"if {fuel} > 0 then {self.place(scope) + ' := ' if result else ''}{again};\n"
        sprawl, self.sprawls = self.sprawl(scope) if self.sprawls else "", False
        return (f"{'function' if result else 'procedure'} {star}{made.name}({', '.join(listed)});\n"
                f"{variables}{inner}begin\n{sprawl}{recursion if self.chance(0.4) else ''}"
                f"{self.statements(scope, 1)}{result}\nend;\n"), made

    def monitor(self, scope, others):
        """One monitor, an array or a type. Returns its text, and its routines as others call
        them. Those of an array also call each other's."""
        name, queue = self.name("M"), self.name("C")
        heading, instances, path, constants = self.pick([
            (name, "", name, ()),
            (f"{name}[0:{LAST}]", "", f"{name}[{{}}]", ("index",)),
            (f"type {name}(Size)", f"var {name}s: array [0..{LAST}] of {name}(3);\n",
             f"{name}s[{{}}]", ("Size",)),
            (f"type {name}(Size)", f"var {name}s: record Pad: char; It: {name}(5) end;\n",
             f"{name}s.It", ("Size",))])
        discipline = self.pick(["", " signal wait", " signal continue"])
        variables, scope = self.variables(
            Scope(scope.readable + constants, routines=others[-1:]), "*")
        saved = scope.writable[0]
        scope = replace(scope, specials=(
            lambda s: f"{queue}[1].qsignal",
            lambda s: f"if {queue}[2].queue then {queue}[2].qsignal else {queue}[1].qsignal",
            lambda s: f"{self.place(s)} := {queue}[1].qlength",
            lambda s: f"if (readyinsystem > 2) and ({self.condition(s, 0)}) then "
                      f"begin save({saved}); {queue}[1].qwait; restore end"))
        texts, routines = "", ()
        for _ in range(2):
            siblings = routines if "index" in constants else ()
            text, made = self.routine(replace(scope, routines=scope.routines + siblings), 1, "*")
            texts, routines = texts + text, routines + (replace(made, name=f"{path}.{made.name}"),)
        return (f"monitor {heading}{discipline};\n{variables}condition {queue}[1:2];\n{texts}"
                f"begin {saved} := {self.pick(constants + ('1',))} end;\n{instances}"), routines

    def monitors(self, scope):
        texts, routines = "", ()
        for _ in range(self.random.randint(1, 3)):
            text, more = self.monitor(scope, routines)
            texts, routines = texts + text, routines + more
        return texts, routines

    def sequel(self, scope):
        return self.statement(replace(scope, specials=()), 0)

    def alternative(self, scope):
        """Of a select. A process has a Post and a Lane to itself, as has the main program."""
        guard = self.pick(["noguard", "noguard", self.condition(scope, 0)])
        value, place = self.expression(scope, 1), self.place(scope)
        action = self.pick([f"{guard}: Box ! Post", f"{guard}: Box ? Post",
                            f"{guard}: Own ! {value}", f"{guard}: Own ? {place}",
                            f"for Lane := 0 to {LAST} do {guard}: Pipe[Lane] ! Lane",
                            f"for Lane := 1 to {LAST} do {guard}: Pipe[Lane] ? {place}"])
        return f"{action} then begin write(Post.Load, ' '); {self.sequel(scope)} end"

    def select(self, scope):
        """On threads a free choice, and time, could differ from run to run."""
        order, patience = self.pick([("pri ", 0), ("pri ", 2), ("", 0), ("", 1)]
                                    if self.concurrent else [("pri ", 0)])
        alternatives = [self.alternative(scope) for _ in range(self.random.randint(1, 4))]
        return (f"{order}select {'; '.join(alternatives)}; "
                f"noguard: delay({patience}) then {self.sequel(scope)} end")

    def messaging(self):
        """The statements on channels that need no other process."""
        return (self.select,
                lambda s: f"begin Post.Tag := 'p'; Post.Load := {self.expression(s, 1)} end",
                lambda s: f"if Own.length < 2 then Own ! {self.expression(s, 1)} "
                          f"else Own ? {self.place(s)}",
                lambda s: "Box.close" if self.chance(3 * self.recklessness)
                else "writeln(Box.length)")

    def meeting(self, scope):
        pipe = f"Pipe[{self.subscript(scope)}]"
        call = (f"Desk[{self.subscript(scope)}].Ask[{self.subscript(scope)}]"
                f"({self.expression(scope, 1)}, {self.place(scope)})")
        return self.pick([f"{pipe} ! {self.expression(scope, 1)}", f"{pipe} ? {self.place(scope)}",
                          "Box ! Post", call, f"{call} priority 1 + Id",
                          f"select {call} then writeln(Id) else {self.sequel(scope)} end"])

    def atomic(self, scope):
        """The first routine may not block, and the others enter monitors."""
        body = self.compound(replace(scope, specials=(), routines=scope.routines[:1]), 1)
        condition = self.condition(replace(scope, routines=()), 1)
        return self.pick([f"atomic {body}", f"atomic {body}",
                          f"when (Ticket mod 3 <> 1) or ({condition}) do {body}"])

    def update(self, scope):
        value = f"{self.expression(scope, 1)} mod 100003"
        return self.pick([f"{self.place(scope)} := fetchadd(Ticket, {value})",
                          f"{self.place(scope)} := exchange(Ticket, {value})",
                          f"writeln(cas(Ticket, Ticket, {value}))"])

    def process(self, scope):
        name = self.name("Job")
        variables, scope = self.variables(replace(scope, readable=scope.readable + ("Id",)))
        scope = replace(scope, specials=(
            lambda s: f"begin wait(Gate); {self.statement(replace(s, specials=()), 0)}; "
                      "signal(Gate) end",
            self.atomic, self.update, self.meeting, self.meeting, *self.messaging(),
            lambda s: f"Server.Swap({self.expression(s, 1)}, {self.place(s)})",
            lambda s: f"select Server.Poke; delay(1) then {self.place(s)} := clock end",
            lambda s: self.pick(["switch", "Phase.sync", "delay(2)", "Server.Poke"]),
            lambda s: f"{self.place(s)} := random mod 5 + activeinsystem"))
        body = f"{self.statements(scope, 2)};\n{self.statements(scope, 2)}"
        return name, f"procedure {name}(Id);\n{variables}{BELONGINGS}begin\n{body}\nend;\n"

    def processes(self, scope):
        """Returns their declarations and the cobegin."""
        jobs = [self.process(scope) for _ in range(2)]
        launches = "; ".join(f"for Launcher := 1 to {self.random.randint(1, 2)} do "
                             f"{name}(Launcher) enroll Phase" for name, _ in jobs)
        return (f"var Gate, Launcher;\nevent Phase;\n{SERVERS}" + "".join(job for _, job in jobs),
                f"Gate := 1; cobegin Server; for Launcher := 0 to {LAST} do Desk[Launcher]; "
                f"{launches} coend;\n")

    def program(self):
        text, scope = self.variables(Scope())
        text += "var Ticket: atomic integer;\n"
        for _ in range(self.random.randint(1, 4)):
            declaration, routine = self.routine(scope, 2)
            text, scope = text + declaration, replace(scope, routines=scope.routines + (routine,))
        monitors, entries = self.monitors(scope)
        client = replace(scope, routines=scope.routines[:1] + entries)
        declarations, cobegin = self.processes(client) if self.concurrent else ("", "")
        calls = "".join(f"{'writeln' * routine.is_function}{'(' * routine.is_function}"
                        f"{self.call(scope, routine, 1)}{')' * routine.is_function};\n"
                        for routine in scope.routines + entries)
        calls += f"{self.update(scope)};\natomic {self.compound(scope, 1)};\n"
        client = replace(client, specials=self.messaging())
        calls += "".join(f"{self.pick(client.specials)(client)};\n" for _ in range(6))
        results = ", ' ', ".join(scope.writable)
        return (f"(*$W- *)\nprogram Generated;\n{text}{monitors}{CHANNELS}{declarations}"
                f"{BELONGINGS}begin\n{cobegin}{calls}{self.statements(scope, 2)};\n"
                "Box.close; for Post in Box do writeln(Post.Load);\n"
                f"writeln({results})\nend.\n")


if __name__ == "__main__":
    print(Generator(int(sys.argv[1])).program(), end="")
