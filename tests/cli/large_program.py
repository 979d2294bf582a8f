"""Prints a program of about so many lines: python3 large_program.py LINES"""
import sys

PART = """\
monitor M{n}; var V; condition C;
  procedure *Put(X); begin if V > 0 then C.qwait; V := X; C.qsignal end;
begin end;
procedure P{n}(A, var B); var I, T[1:8];
begin (* ten lines in all *)
  for I := 1 to 8 do T[I] := A * I + {n};
  while B < T[3] do B := B + G mod 7;
  M{n}.Put(B); signal(S); writeln('done ', B);
  P{previous}(A, B)
end;
"""


def large_program(lines):
    count = lines // PART.count("\n")
    return ("program Large; var G, S; procedure P0(A, var B); begin G := 1 end;\n"
            + "".join(PART.format(n=n, previous=n - 1) for n in range(1, count + 1))
            + f"begin cobegin P{count}(1, G); P0(2, G) coend end.\n")


if __name__ == "__main__":
    print(large_program(int(sys.argv[1])), end="")
