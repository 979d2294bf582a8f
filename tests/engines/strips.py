#!/usr/bin/env python3
"""Hold native code's loops over shared arrays against the interpreter: strips.py PEAL FIRST LAST

Processes work in phases, and in each they update their own parts of one array from the others. So
a program has one result, but its claims meet at every edge (runtime/native/claims.h). With only a
number, this prints that program.
"""
import random
import sys

import forks

# For each array, how to read an element as an integer, and how to write one.
ARRAYS = {
    "A": ("A[{}]", "A[{}] := {}"),
    "B": ("B[{}]", "B[{}] := {}"),
    "Text": ("ord(Text[{}])", "Text[{}] := chr(({}) and 127)"),
    "Cells": ("trunc(Cells[{}].Weight)", "Cells[{}].Weight := ({}) / 2.0"),
    "Rows": ("Rows[{}, 2]", "Rows[{}, 2] := {}"),
    "Wide": ("Wide[{}, 7]", "Wide[{}, 7] := {}"),
}
OTHERS = "K", "K - 1", "K + 1", "N + 1 - K", "Id + 1", "K * K mod N", "K + Over"
LOOPS = (
    "for K := Low to High do {}",
    "for K := High downto Low do {}",
    "for K := Low to High do if odd(K + Round) then {}",
    "for K := 1 to N do if K mod P = Id then {}",
    "for K := Low to High do begin {}; if K = Low + 300 then break end",
    "for K := Low to High do begin {}; Last[Id] := K end",
    "J := Low; while J <= High do begin for K := J to min(J + 2, High) do {}; inc(J, 3) end",
)


class Generator:
    def __init__(self, number):
        self.random = random.Random(number)

    def value(self, target):
        others = [read for name, (read, _) in ARRAYS.items() if name != target]
        terms = [self.random.choice(others).format(self.random.choice(OTHERS))
                 for _ in range(self.random.randrange(4))]
        terms += self.random.sample(["K", "Round", "Scale", ARRAYS[target][0].format("K"),
                                     "Twice(K)"], 2)
        return f"({' + '.join(terms)}) and 65535"

    def phase(self):
        kind = self.random.random()
        if kind < 0.1:
            return "if Id = Round mod P then Scale := A[Round] and 15"
        if kind < 0.25:
            into, source = self.random.sample("AB", 2)
            return f"Blend({into}[Low..High], {source})"
        if kind < 0.35:
            return f"for K := Low to High do Clerk.Put(A[K], {self.value('A')})"
        target = self.random.choice(list(ARRAYS))
        return self.random.choice(LOOPS).format(ARRAYS[target][1].format("K", self.value(target)))

    def program(self):
        phases = "".join(f"    {self.phase()};\n    Phase.sync;\n" for _ in range(8))
        everything = " + ".join(read.format("I") for read, _ in ARRAYS.values())
        over = self.random.choice([0, 0, 0, 2])  # makes one subscript of one process too large
        return f"""program Strips;
const P = {self.random.randrange(2, 6)}; Part = {self.random.choice([9, 200, 1500, 4000])};
  N = P * Part; Rounds = 20;
var A, B: array [0..N + 1] of integer; Text: array [0..N + 1] of char;
  Cells: array [0..N + 1] of record Mark: integer; Weight: real end;
  Rows: array [0..N + 1, 1..3] of integer; Wide: array [0..N + 1, 1..40] of integer;
  Last[0:P], Scale, I, Sum;
event Phase;
monitor Clerk; procedure *Put(var Into; X); begin Into := X end; begin end;
function Twice(X); begin Twice := 2 * X end;
procedure Blend(var Into: array of integer; From: array of integer);
var K;
begin
  for K := low(Into) to high(Into) do Into[K] := (Into[K] + From[K - 1] + From[K + 1]) div 3
end;
procedure Work(Id, Low, High);
var Round, J, K, Over;
begin
  for Round := 1 to Rounds do
  begin
    if (Id = P - 1) and (Round = Rounds) then Over := {over};
{phases}  end
end;
begin
  for I := 0 to N do begin A[I] := I * 7919 mod 1009; B[I] := I end;
  cobegin enroll Phase; for I := 0 to P - 1 do Work(I, I * Part + 1, I * Part + Part) coend;
  for I := 0 to N do Sum := (Sum * 31 + {everything}) mod 1000003;
  writeln(Sum, Last[0])
end.
"""


if __name__ == "__main__":
    sys.exit(forks.main(Generator))
