#!/usr/bin/env python3
"""Hold lazy processes against ordinary ones on generated fork trees: forks.py PEAL FIRST LAST

A program's output, status, message and count of processes depend on no schedule. The interpreter
gives each process a record, and native code must agree with it on 1, 2 and 5 workers.
`forks.py SEED` prints a program.
"""
import os
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

TIMEOUT = 120
ROUTINES = 3

HEAD = """program Forks;
type Row = array [1..12] of integer; Point = record X: integer; Y: real end;
var Mutex := 1; Locked, Whole, Result, Round; Added: atomic integer; Turn: channel(1) of integer;
function Mix(A, B); begin Mix := ((A mod 1000003) * 7919 + B mod 1000003 + 17) mod 1000003 end;
function Spin(Seed, N); var I, S; begin S := Seed; for I := 1 to N do S := Mix(S, I); Spin := S end;
function Deep(N); begin if N = 0 then Deep := 1 else Deep := Deep(N - 1) + 1 end;
procedure Half(N, var R); begin R := Spin(N, N mod 50) end;
function Both(N); var A, B; begin cobegin Half(N, A); Half(N + 1, B) coend; Both := A + B end;
procedure Meet(var Mine, var Other); begin Mine := 1; while Other = 0 do end;
procedure Give(var S); begin signal(S) end;
procedure Take(var S); begin wait(S) end;
monitor Inner; var *Sum;
procedure *Add(X); begin Sum := Sum + X end;
procedure *Slowly(X); var Was; begin Was := Sum; Sum := Was + Spin(X, X mod 300) end;
begin end;
monitor Outer;
procedure *Relay(X); begin Inner.Slowly(X); Inner.Add(Spin(X, 20)) end;
procedure *Fork(X); begin Inner.Add(Both(X)) end;
begin end;
"""

# Parameters beyond the usual, with an argument for each and what the routine makes of it.
PARAMETERS = [
    ("F: real", "Seed / 4.0", "trunc(F)"),
    ("Numbers: Row", "Mine", "Numbers[12]"),
    ("Text: string[20]", "format('s', Seed)", "length(Text)"),
    ("At: Point", "Here", "At.X + trunc(At.Y)"),
    ("var Lent: array of integer", "Mine[2..12]", "Lent[12]"),
    ("Changed: integer", "Seed mod 7", None),
]

SEEDS = ["Mix(Seed, {})", "Seed + {}", "Spin(Seed + {}, Seed mod 200)", "Both(Seed + {})"]

DEEDS = [
    "Own := Spin(Own, Seed mod 3000)",
    "Own := Own + Deep(Seed mod 900)",
    "Inner.Add(Seed)",
    "Inner.Slowly(Seed)",
    "Outer.Relay(Seed)",
    "Outer.Fork(Seed)",
    "begin wait(Mutex); Locked := Locked + Spin(Seed, 30); signal(Mutex) end",
    "atomic Whole := Whole + Spin(Seed, Seed mod 400)",
    "when Whole >= 0 do Whole := Whole + 1",
    "Own := Own + 0 * fetchadd(Added, Seed)",
    "begin Turn ! 1; Turn ? A; A := 0 end",
    "switch",
    "begin A := 0; B := 0; cobegin Meet(A, B); Meet(B, A) coend end",
    "begin A := 0; cobegin Take(A); Give(A) coend end",
    "cobegin Near(1); Near(2) coend",
    "cobegin Half(Seed, A) priority 2; Half(Seed, B) coend",
    "begin R := Own; stopme end",
]

FAULTS = ["Own := 1 / (Seed - Seed)", "Mine[Depth + 13] := 0", "assert(Seed < 0)",
          "cobegin Half(1, A); Half(Deep(50) / (Seed - Seed), B) coend"]


class Generator:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.extras = [self.random.sample(PARAMETERS, self.random.randrange(3))
                       for _ in range(ROUTINES)]
        self.deeds = self.random.sample(DEEDS, self.random.randrange(1, 6))
        self.fault = self.random.choice(FAULTS) if seed % 4 == 0 else None

    def heading(self, number):
        extras = "".join(f"; {formal}" for formal, _, _ in self.extras[number])
        usual = "Depth, Seed: integer; Marked: boolean; var R: integer"
        return f"procedure Node{number}({usual}{extras});"

    def launch(self, highest, place):
        """Of all the processes at one depth, just one is marked."""
        number = self.random.randrange(highest + 1)
        extras = "".join(f", {actual}" for _, actual, _ in self.extras[number])
        seed = self.random.choice(SEEDS).format(place)
        return (f"Node{number}(Depth - 1, {seed}, Marked and ({place} = 2), Sub[{place}]{extras})")

    def cobegin(self, number):
        launches = [self.launch(number, place) for place in (1, 2)]
        if self.random.random() < 0.5:
            launches.insert(self.random.randrange(3),
                            f"for I := 3 to 1 + Seed mod 4 do {self.launch(number, 'I')}")
        if self.random.random() < 0.3:
            launches.append("for I := 1 to 1500 * ord(Seed mod 211 = 0) do Give(Mutex2)")
        return "cobegin " + ";\n    ".join(launches) + " coend"

    def deed(self):
        odds = self.random.choice([1, 3, 17, 101])
        return f"if Seed mod {odds} = 0 then {self.random.choice(self.deeds)};"

    def routine(self, number):
        uses = "".join(f" Own := Own + {use};" if use else " inc(Changed); Own := Own + Changed;"
                       for _, _, use in self.extras[number])
        bounds = self.random.choice(["1..4", "1..4 + Seed mod 5"])
        fault = f"if Marked and (Depth = 0) then {self.fault};" if self.fault else ""
        return f"""{self.heading(number)}
var I, A, B, Own, Mutex2; Mine: Row; Here: Point; Sub: array [{bounds}] of integer;
  procedure Near(K); begin Mine[K] := Spin(Seed, K) end;
begin
  Own := Seed; Mine[12] := Seed; Here.X := Depth; Here.Y := Seed / 2.0;{uses}
  {fault}
  {self.deed().replace("begin R := Own; stopme end", "") if self.fault else self.deed()}
  if Depth > 0 then {self.cobegin(number)};
  {self.deed()}
  for I := 1 to 4 do Own := Mix(Own, Sub[I]);
  R := Own + Mine[1] + Mine[2] + Mutex2
end;
"""

    def program(self):
        routines = "".join(self.routine(number) for number in range(ROUTINES))
        depth = self.random.randrange(7, 10)
        return f"""{HEAD}{routines}procedure Root(Depth, Seed: integer; Marked: boolean);
var Mine: Row; Here: Point; Sub: array [1..2] of integer;
begin
  cobegin {self.launch(ROUTINES - 1, 1)}; {self.launch(ROUTINES - 1, 2)} coend;
  Result := Mix(Result + Sub[1], Sub[2])
end;
begin
  for Round := 1 to 3 do Root({depth}, Round, Round = 3);
  writeln(Result, ' ', Inner.Sum, ' ', Locked, ' ', Whole, ' ', Added)
end.
"""


def run(peal, path, *flags):
    done = subprocess.run([peal, "run", path.name, "--stats", *flags], cwd=path.parent,
                          env={**os.environ, "XDG_CACHE_HOME": str(path.parent)}, text=True,
                          stdin=subprocess.DEVNULL, capture_output=True, timeout=TIMEOUT)
    message, _, statistics = done.stderr.partition("engine  ")
    counts = re.findall(r"(?m)^(?:processes|monitor entries) .*", statistics)
    return done.returncode, done.stdout, message, counts if done.returncode == 0 else None


def compare(peal, folder, generator, number):
    """Returns how the program ended, or None if the engines differ."""
    path = folder / f"forks{number}.cln"
    path.write_text(generator(number).program())
    expected = run(peal, path, "--engine", "interp", "--workers", "1")
    for workers in "1", "2", "5":
        native = run(peal, path, "--engine", "native", "--workers", workers)
        if native != expected or native[0] not in (0, 1):
            print(f"FAIL program {number}, on {workers} workers\n  {expected}\n  {native}")
            return None
    return "faulted" if expected[0] else "ended"


def main(generator):
    if len(sys.argv) == 2:
        print(generator(int(sys.argv[1])).program(), end="")
        return 0
    peal, numbers = os.path.abspath(sys.argv[1]), range(int(sys.argv[2]), int(sys.argv[3]) + 1)
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(os.cpu_count()) as pool:
        endings = Counter(pool.map(partial(compare, peal, Path(folder), generator), numbers))
    failed = endings.pop(None, 0)
    print(", ".join(f"{count} {ending}" for ending, count in sorted(endings.items())))
    print(f"{len(numbers) - failed} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main(Generator))
