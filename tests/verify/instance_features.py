"""The features of generate.py that use instances, entry families, channels and any select."""
from feature import Feature, block


class Instances(Feature):
    """Monitors of one text, which may call one another. Some lie in frames."""

    def __init__(self, maker):
        super().__init__(maker)
        self.signal = self.pick(["urgent", "urgent", "wait", "return", "continue"])
        self.form = self.pick(["array", "type", "type"])
        self.nests = self.chance(0.6)
        self.names = ["Box[0]", "Box[0]", "Box[1]", "Box[I mod 2]", "Box[T mod 2]"]
        maker.flags += self.pick([[], [], ["--nested", "keep"], ["--nested", "global"],
                                  ["--nested-backup", "on"]])

    def step(self, may_nest):
        if may_nest and self.nests and self.chance(0.4):
            other = "Other" if self.form == "type" else f"Box[{self.pick(['1 - index', '0'])}]"
            return [f"{other}.Inner(N, {self.pick(['R', 'R', 'V'])});"]
        return self.pick([
            ["V := (V * 2 + N) mod 4;"], ["R := V;"], ["Shown := N;"], ["R := Shown;"],
            [self.maker.record("Log", "N")], [self.maker.record("Log", "N")], ["R := X;"],
            ["if V = 0 then Ready.qwait;"], ["V := N;", "Ready.qsignal;"], ["await V <> N;"],
            ["V := N;", "Ready.qsignal;"], ["R := Ready.qlength;"],
            ["save(Shown);", "if V = 0 then Ready.qwait;", "restore;"]])

    def routine(self, heading, may_nest):
        body = [line for _ in range(self.pick([1, 2, 3])) for line in self.step(may_nest)]
        return block(f"procedure *{heading}; begin", body)

    def declarations(self):
        is_type = self.form == "type"
        other = "; var Other: Cubicle" * is_type
        heading = "type Cubicle(First)" if is_type else "Box[0:1]"
        lines = block(f"monitor {heading} signal {self.signal};", [
            "var *Shown, V, Log;", "condition Ready;",
            "function *Sum; begin Sum := V + 4 * Log end;",
            *self.routine("Inner(N, var R)", False),
            *self.routine(f"One(N, var R{other})", True),
            *self.routine(f"Two(N, var R{other})", True)],
            f"begin V := {'First' if is_type else 'index'} end;")
        if not is_type:
            return lines
        cubicle = f"Cubicle({self.pick([0, 1])})"
        own, partner = self.pick([("Own[0]", "Own[1]"), ("Own[0]", "Box[0]"), ("Own[1]", "Own[0]")])
        return lines + [
            f"var Box[0:1]: {cubicle};",
            f"procedure Visit(N, var R; var Here: {cubicle}; var There: {cubicle}); begin",
            "  if N = 1 then Here.One(N, R, There) else Here.Two(N, R, There);",
            f"  {self.pick(['', 'R := There.Shown', 'if There.Shown > 0 then Y := N'])}", "end;",
            f"function Lodge(N); var Own[0:{self.pick(['1', 'N'])}]: {cubicle}; L, M; begin",
            f"  cobegin Visit(1, L, Own[0], Own[1]); Visit(2, M, {own}, {partner}) coend;",
            "  Lodge := (L + 2 * M + Own[0].Sum) mod 4", "end;"]

    def results(self):
        return [f"Box[{i}].{what}" for i in (0, 1) for what in ("Sum", "Shown")]

    def statement(self):
        name = self.pick(self.names)
        if self.chance(0.15):
            return block(f"if {name}.Shown > 0 then begin", self.maker.access())
        if self.form == "type" and self.chance(0.2):
            return ["T := Lodge(1);"]
        result = self.maker.place() if self.maker.exposed() else "T"
        other = f", {self.pick(self.names)}" * (self.form == "type")
        return [f"{name}.{self.pick(['One', 'Two'])}(I, {result}{other});"]


class Channels(Feature):
    def __init__(self, maker):
        super().__init__(maker)
        self.closes = self.chance(0.4)
        self.helper = self.pick(["", "", "Drain", "Drain", "Feed", "Relay"])

    def declarations(self):
        near, far = (f"channel{self.pick(['', '', '(1)', '(1)', '(2)'])} of integer"
                     for _ in range(2))
        return [f"var Pipe[0:1]: {near}; Duct: {far}; Drained;",
                "type Packet = record From: integer; Tag: char end;",
                f"var Tube: channel({self.pick([0, 1])}) of Packet;",
                "procedure Mail(N); var P: Packet; begin P.From := N; Tube ! P end;",
                "function Collect; var P: Packet; begin Tube ? P; Collect := P.From end;",
                f"procedure Pour(N; var Into: {near}); begin Into ! N end;",
                f"function Gather(N); var Own: {near}; L, M;",
                f"  procedure Sip; begin Own ? L; {self.pick(['', 'Own ? M', 'Own ? M'])} end;",
                "begin cobegin Pour(N, Own); Pour(0, Own); Sip coend;",
                "  Gather := (L + 2 * M + Own.length) mod 4 end;",
                "procedure Drain; var N, K; begin repeat select",
                f"  for K := 0 to 1 do noguard: Pipe[K] ? N then {self.drained('N + K')}",
                f"  noguard: Duct ? N then {self.drained('N')}",
                "  noguard: terminate end forever end;",
                "procedure Feed; var K; begin repeat select",
                "  for K := 0 to 1 do noguard: Pipe[K] ! K + 1; noguard: Duct ! 3;",
                "  noguard: terminate end forever end;",
                "procedure Relay; var N; begin for N in Pipe[0] do Duct ! N end;"]

    def drained(self, value):
        return self.maker.record("Drained", value)

    def launches(self):
        self.maker.spins |= self.helper == "Feed" and self.maker.endless
        return [f"{self.helper};"] * bool(self.helper)

    def results(self):
        return ["Drained", "Pipe[0].length", "Pipe[1].length", "Duct.length"]

    def channel(self):
        return self.pick(["Pipe[0]", "Pipe[0]", "Pipe[I mod 2]", "Pipe[T mod 2]", "Duct"])

    def transfer(self):
        sends = self.chance({"Drain": 0.8, "Feed": 0.2}.get(self.helper, 0.55))
        target = self.maker.place() if self.maker.exposed() else "T"
        return f"{self.channel()} {'! ' + self.pick(['I', 'I', 'T']) if sends else '? ' + target}"

    def statement(self):
        access, channel = self.maker.access(), self.channel()
        if self.closes and self.chance(0.3):
            return self.pick([[f"{channel}.close;"], [*access, f"{channel}.close;"],
                              [f"for K in {channel} do T := (T + K) mod 4;", *access]])
        if self.chance(0.2):
            return self.pick([[f"T := {channel}.length;"], ["T := Gather(I);"], ["Mail(I);"],
                              ["T := Collect;"], ["Pour(I, Pipe[0]);"]])
        transfer = [f"{self.transfer()};"]
        return self.pick([transfer] * 4 + [access + transfer, transfer + access,
                                           ["Duct ! I;", *access, "Duct ? T;"]])


class Selects(Channels):
    def alternative(self):
        guard = self.pick(["noguard"] * 4 + ["T = 0", "I > 1", "Duct.length = 0"])
        sequel = self.pick(["", "", " then T := (T + 1) mod 4", f" then {self.maker.access()[0]}"])
        if self.chance(0.2):
            transfer = self.pick(["! K + 1", "? T"])
            return f"for K := 0 to 1 do {guard}: Pipe[K] {transfer} then T := (T + K) mod 4;"
        return f"{guard}: {self.transfer()}{sequel.rstrip(';')};"

    def statement(self):
        if self.chance(0.35):
            return super().statement()
        heading = self.pick(["select", "select", "pri select"])
        lines = [self.alternative() for _ in range(self.pick([1, 2, 2, 3]))]
        if self.chance(0.12):
            self.maker.spins = True
            return block("repeat K := 0; select", [f"noguard: {self.transfer()} then K := 1;",
                                                   f"noguard: delay({self.pick([0, 1])}) then"],
                         "end until K = 1;")
        return block(heading, lines + self.pick([
            [], [], [], ["else T := 3;"], ["noguard: terminate;"],
            [f"noguard: delay({self.pick([0, 1])}) then T := 3;"]]))


class Families(Feature):
    """An array of synchronisers, each with a family of entries and perhaps a channel."""

    def declarations(self):
        pick = self.pick
        heading, ending = pick([("repeat", "forever;"), ("repeat", "forever;"),
                                ("while activeinsystem > 2 do begin", "end;"),
                                ("for Lap := 1 to 2 do begin", "end;")])
        guards = ["noguard"] * 4 + ["V <> K + 1", "Ask.count = 0", "Tell[1].count < 2"]
        sequel = pick(["", "", " after Y := V", " after if index = 0 then Node[1].Tell[0](V)"])
        lines = [f"for K := 0 to 1 do {pick(guards)}: accept Tell[K](N) then",
                 f"  V := (V * 2 + N + K) mod 4{sequel};",
                 f"noguard: accept Ask(var R) then R := {pick(['V', 'V', 'Tell[0].count'])};"]
        self.listens = self.chance(0.4)
        lines += ["noguard: Wire ? T then V := T;"] * self.listens
        lines += ["noguard: terminate;"] * (heading == "repeat" or self.chance(0.5))
        select = block(pick(["select", "select", "pri select"]), lines)
        return [f"var Wire: channel({pick([0, 1])}) of integer;",
                "synchroniser Node[0:1];", "  entry Tell[0:1](N), Ask(var R);",
                "  var V, K, T, Lap;", *block("begin", block(heading, select, ending))]

    def launches(self):
        return ["Node[0];", "Node[1];"]

    def statement(self):
        node = f"Node[{self.pick(['0', '0', '0', '1', 'I mod 2'])}]"
        result = self.maker.place() if self.maker.exposed() else "T"
        call = self.pick([f"{node}.Tell[{self.pick(['0', '1', 'T mod 2'])}](I)",
                          f"{node}.Ask({result})"])
        if self.listens and self.chance(0.25):
            return ["Wire ! I;"]
        return [self.pick([f"{call};"] * 5 + [
            f"{call} priority I;", f"select {call} then T := (T + 1) mod 4 else T := 3 end;",
            f"select {call}; delay(1) then T := 3 end;"])]


def instance_kinds(maker):
    """Channels and Selects declare the same names, so a program has only one."""
    return maker.pick([[Instances], [Instances], [Channels], [Selects], [Selects], [Families],
                       [Instances, Selects]])
