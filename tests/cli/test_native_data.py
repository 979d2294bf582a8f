"""Reals, records and strings in native code: it stays there, and agrees with the interpreter."""
import random
import re
import shutil
import subprocess
import unittest

from harness import DEADLINE, RUN_TIME_ERROR, SANITIZED
from test_native import NativeTest

# A compiler whose code says on which line it goes back to the interpreter, and after how many laps.
TELLTALE = r"""
for source; do :; done
sed -i -e 's/^#define SPENDS/static Word laps;\n&/' \
       -e 's/(budget -= (cost))/(laps++, budget -= (cost))/' \
       -e 's/^#define INTERPRET(index) /int dprintf(int, const char *, ...);\n&TELL; /' \
       -e '1i #define TELL dprintf(2, "stop %d %ld\\n", __LINE__, laps)' "$source"
exec cc "$@"
"""
STOP = re.compile(r"(?m)^stop (\d+) (\d+)\n")

LAPS = 2000
BUSY = f"""
    program Busy;
    type Vector = record X, Y: real end;
         Item = record Key: string[12]; Place: Vector; Seen: integer end;
    var Table: array [0..6] of Item; Lap, Total; Word: string[12]; C: char; Sum: Vector;
    function Plus(A, B: Vector): Vector; begin Plus.X := A.X + B.X; Plus.Y := A.Y + B.Y end;
    function Last(A: array of integer); begin Last := A[high(A)] end;
    function Square(N);
      var A[1:N], K;
    begin for K := 1 to N do A[K] := K * K; Square := Last(A[1..N]) end;
    procedure Note(var E: Item; Key: string[12]);
    begin
      if (E.Key < Key) or (E.Key = Key) then E.Key := Key;
      E.Place.X := sin(E.Seen) + sqrt(E.Seen); E.Place.Y := ln(1 + exp(cos(arctan(E.Seen))));
      inc(E.Seen, pos('1', Key) xor 1 shl 2)
    end;
    begin
      for Lap := 1 to {LAPS} do
      begin
        C := chr(97 + Lap mod 2); Word := format(Lap:5); Word := copy(Word, 3, 3) + C;
        Note(Table[Lap mod 6], Word); Table[6] := Table[Lap mod 6];
        Sum := Plus(Sum, Table[6].Place);
        if Table[6] = Table[0] then inc(Total, Square(Lap mod 9 + 1) + round(Sum.X))
      end;
      writeln(Total, ' ', Sum.X, ' ', Sum.Y, ' ', Table[1].Key)
    end."""

# The values are in plain sight, for a C compiler that would fold, fuse or reorder.
REALS = """
    program Reals;
    var Special: array [1..14] of real; I, J; Zero, Tenth, Large, X: real;
    function Pair(A, B: real): string;
    begin
      Pair := format(A + B, ' ', A - B, ' ', A * B, ' ', min(A, B), ' ', max(A, B), ' ',
                     A = B, A <> B, A < B, A <= B, not (A > B), ' ', A * B + A, ' ', (A + B) - A);
      if B <> 0 then writeln(A / B, ' ', A / 10, ' ', A / B:0:2)
    end;
    function Single(A: real): string;
    begin
      Single := format(-A, ' ', 0 - abs(A), ' ', A + 0, ' ', A * 0, ' ', sin(A), ' ', cos(A), ' ',
                       exp(A), ' ', arctan(A), ' ', sqrt(abs(A)));
      if abs(A) < 9e18 then writeln(trunc(A), ' ', round(A), ' ', round(-A));
      if A > 0 then writeln(ln(A))
    end;
    procedure Foldable;
      var A: real; N;
    begin
      A := 0.1; N := 0;
      writeln(A * 10 - 1, ' ', 0.0 - N, ' ', sin(A * 1e23), ' ', exp(A + 5.3), ' ', ln(A * 7))
    end;
    begin
      Zero := 0; Tenth := 0.1; Large := 1e308;
      Special[2] := -Zero; Special[3] := Tenth; Special[4] := -2.5; Special[5] := 0.5;
      Special[6] := 0.49999999999999994; Special[7] := 4503599627370497.0; Special[8] := 5e-324;
      Special[9] := Large; Special[10] := Large * 10; Special[11] := -Special[10];
      Special[12] := Special[10] - Special[10]; Special[13] := 1 / 3.0; Special[14] := maxint;
      for I := 1 to 14 do
      begin
        writeln(Single(Special[I]));
        for J := 1 to 14 do writeln(Pair(Special[I], Special[J]))
      end;
      for I := 1 to 1000 do X := X * Tenth + I / 7.0;
      writeln(X);
      Foldable
    end."""

# Every short length has a way of its own. The oracle is Python's bytes. A copy goes in order,
# so one between slices that overlap spreads the first char.
LETTERS = "abcdefghijklmnopqrstuvwxyz0123456789"
BYTES = f"""
    program Bytes;
    type Box = record Text: string[40] end;
    var All, Part, Other: string[40]; A, B: Box; N, K;
        Short: string[30]; Row: array [1..40] of char;
    procedure Assign(var Target: array of char; Source: array of char); begin Target := Source end;
    function Equal(L, R: array of char): boolean; begin Equal := L = R end;
    begin
      All := '{LETTERS}';
      for N := 34 downto 0 do
      begin
        Part := All; Part := copy(Part, 2, N); A.Text := Part; B.Text := '';
        for K := 1 to N do B.Text := B.Text + All[K + 1];
        write('<' + Part + '|' + B.Text + '>', A = B, Part < All, Part >= copy(All, 2, 9), ' ');
        for K := 1 to N do
        begin
          Other := Part; Other[K] := chr(200);
          if Other = Part then write(1) else write(0);
          write(Other > Part)
        end;
        if (A.Text <> B.Text) or (Part = All) then write('?');
        Short := copy(All, 1, 30); Short := copy(Short, 2, N); write(' ', Short);
        for K := 1 to 36 do Row[K] := All[K];
        Assign(Row[2..N + 1], Row[1..N]);
        write(' ', Equal(Row[2..N + 1], Row[1..N]), ' ');
        for K := 1 to 36 do write(Row[K]);
        writeln
      end
    end."""
BYTES_OUTPUT = "".join(
    f"<{part}|{part}>1{int(part < LETTERS)}{int(part >= LETTERS[1:10])} {'01' * n} "
    f"{part[:29]} 1 {'a' * (n + 1)}{LETTERS[n + 1:]}\n"
    for n in range(34, -1, -1) for part in [LETTERS[1:n + 1]])

FAULTS = [
    ("X := 1 / (X - X)", "division by zero"),
    ("X := sqrt(-X)", "out of range"),
    ("X := ln(X - X)", "out of range"),
    ("N := trunc(X * 1e300)", "out of range"),
    ("N := round(X * 1e308 * 10 * 0)", "out of range"),
    ("N := abs(-maxint - N + 8)", "overflow"),
    ("N := 1 shl (N * 8)", "out of range"),
    ("N := ord(chr(N * 30))", "out of range"),
    ("Die := N", "out of range"),
    ("Die := N - 9", "out of range"),
    ("Hue := Green; Hue := succ(Hue)", "out of range"),
    ("case N of 1: N := 2 end", "no case"),
    ("S := S + S", "string too long"),
    ("S := S + 'e'; S := S + chr(N + 90)", "string too long"),
    ("S := format(X:N:2)", "string too long"),
    ("S[N] := 'x'", "subscript out of range"),
    ("for K := 1 to N do E.Marks[K] := K", "subscript out of range"),
    ("for K := 1 to N do E.Code[K] := 'x'", "subscript out of range"),
    ("for K := 1 to N do Table[K].Weight := X", "subscript out of range"),
    ("for K := low(Open) to N do Open[K] := K", "subscript out of range"),
    ("for K := N - 6 downto -N do Own[K] := K", "subscript out of range"),
    ("N := Size(Open[2..N])", "subscript out of range"),
    ("Open := Own", "out of range"),
    ("N := Room(-N)", "out of range"),
    ("N := Room(maxint - N)", "out of memory"),
    ("N := Size(Open[2..2]) + Size(Own[0..0]); E := Scaled(E, X - X)", "division by zero"),
    ("signal(Flag); signal(Flag)", "out of range"),
    ("assert((X < 0) or (S = 'z') or (Hue = Green))", "assertion failed"),
]
FAULTY = """
    program Faulty;
    type Colour = (Red, Green);
         Item = record Weight: real; Marks: array [1..4] of integer;
                        Code: array [1..3] of char end;
    var Table: array [1..3] of Item; Numbers[1:5], Which; Flag: binarysem;
    function Size(A: array of integer); begin Size := high(A) end;
    function Scaled(E: Item; By: real): Item; begin Scaled.Weight := E.Weight / By end;
    function Room(N); var A[1:N]; begin A[1] := N; Room := A[1] * A[1] + A[1] end;
    procedure Fail(Which, N: integer; X: real; var E: Item; var Open: array of integer);
      var K, Own[0:N]; Die: 1..6; Hue: Colour; S: string[5];
    begin
      S := 'abcd';
      case Which of
    """ + ";\n    ".join(f"{i}: begin {text} end" for i, (text, _) in enumerate(FAULTS)) + """
      end
    end;
    begin read(Which); Fail(Which, 9, 1.5, Table[2], Numbers) end."""

# Each echoes its input, in a process if that is defined so.
READER = """
    program Reader;
    const Apart = false;
    procedure Echo; var S: string[20]; C: char; begin while not eof do begin %s end end;
    begin if Apart then cobegin Echo coend else Echo end."""
READERS = [
    ("readln(S); write(S, '|')", lambda line: line[:20] + "|"),
    ("write(eoln); read(C); write(C)", lambda line: "".join("0" + c for c in line) + "1\n"),
]


class DataTest(NativeTest):
    def setUp(self):
        super().setUp()
        self.telltale = self.script("telltale", TELLTALE)

    def interpreted(self, *arguments, **options):
        return self.peal("run", "--engine", "interp", *arguments, **options)

    def with_stops(self, *arguments, **options):
        """The output and messages of native code, and each (line, laps so far) where it stopped."""
        out, err = self.peal("run", "--engine", "native", *arguments,
                             env=self.settings(CC=self.telltale), **options)
        return (out, STOP.sub("", err)), [tuple(map(int, stop)) for stop in STOP.findall(err)]

    def test_no_lap_goes_back_to_the_interpreter(self):
        file = self.program(BUSY)
        streams, stops = self.with_stops(file)
        self.assertEqual(streams, self.interpreted(file))
        self.assertEqual(len(stops), 1, "only to write")
        self.assertGreaterEqual(stops[-1][1], LAPS - 1)

    def test_reals_have_the_same_bits(self):
        file = self.program(REALS)
        expected = self.interpreted(file)
        self.assertIn("\n0.0 0.0 ", expected[0][-100:])
        self.peal("build", file, env=self.settings())
        built = subprocess.run([self.folder / "p"], capture_output=True, text=True,
                               timeout=DEADLINE)
        self.assertEqual((built.stdout, built.stderr), expected)
        for compiler in filter(shutil.which, ["gcc", "clang"]):
            with self.subTest(compiler):
                if not SANITIZED:  # whose runtime suits only its own compiler
                    eager = f"{compiler} -march=native -ffast-math"
                    self.assertEqual(self.native(file, CC=eager), expected)

    def test_bytes_of_every_short_length(self):
        file = self.program(BYTES)
        self.assertEqual(self.interpreted(file), (BYTES_OUTPUT, ""))
        self.assertEqual(self.native(file, "--race-free"), (BYTES_OUTPUT, ""))

    def test_input_that_is_taken_in_line(self):
        """There is enough for several buffers, whose ends fall on every kind of byte."""
        dice = random.Random(1)
        lines = [LETTERS[:dice.randint(1, 24)] if dice.random() < 0.9 else "" for _ in range(30000)]
        ends = [dice.choice(["\n", "\r\n", "\r" if after else "\n"]) for after in lines[1:] + [""]]
        text = "".join(line + end for line, end in zip(lines, ends))
        for statements, echo in READERS:
            file, expected = self.program(READER % statements), "".join(map(echo, lines))
            for flags in [], ["-D", "Apart=true"]:
                with self.subTest(statements, flags=flags):
                    out, _ = self.peal("run", "--engine", "native", file, *flags, text=text,
                                       env=self.settings())
                    self.assertTrue(out == expected)

    def test_processes_that_share_the_input_get_whole_lines(self):
        file = self.program("""
            program Share;
            var Total[1:3], Id;
            procedure Take(Id);
              var S: string[9]; K, Sum;
            begin
              for K := 1 to 30000 do
              begin readln(S); assert(S[1] = S[length(S)]); inc(Sum, length(S)) end;
              Total[Id] := Sum
            end;
            begin
              cobegin for Id := 1 to 3 do Take(Id) coend;
              writeln(Total[1] + Total[2] + Total[3], eof)
            end.""")
        lines = [f"{n % 10}{'-' * (n % 7)}{n % 10}" for n in range(90000)]
        out, _ = self.peal("run", "--engine", "native", "--workers", "3", file,
                           text="\n".join(lines), env=self.settings())
        self.assertEqual(out, f"{sum(map(len, lines))}1\n")

    def test_a_seed_gives_the_same_run(self):
        file = self.program("""
            program Turns;
            var Id;
            procedure Talk(Id);
              var K; S: string[900];
            begin
              for K := 1 to 3000 do
              begin
                if length(S) > 800 then S := format(K / 3.0) else S := 'to and ' + S + 'fro';
                if (S > 'to and to') and (pos('x', S) = K mod 500) then write(Id)
              end
            end;
            begin cobegin for Id := 1 to 3 do Talk(Id) coend end.""")
        flags = file, "--seed", "5", "--stats"
        (out, err), (expected, counts) = self.native(*flags), self.interpreted(*flags)
        self.assertEqual(out, expected)
        self.assertEqual(*(re.search(r"switches +(\S+)", text)[1] for text in (err, counts)))

    def test_each_fault_has_the_same_message(self):
        file = self.program(FAULTY)
        for number, (statement, phrase) in enumerate(FAULTS):
            with self.subTest(statement):
                options = {"text": str(number), "status": RUN_TIME_ERROR}
                expected = self.interpreted(file, **options)
                streams, stops = self.with_stops(file, **options)
                self.assertIn(phrase, expected[1])
                self.assertEqual(streams, expected)
                self.assertRegex(expected[1], rf"^p.cln:{stops[-1][0]}:", "native code met it")

    def test_a_short_call_that_faults_has_no_effect_twice(self):
        for body in "inc(Calls); Next := N * N", "Next := N * N; inc(Calls)":
            file = self.program(f"""
                program Twice; var Calls, N := 2;
                function Next(N); begin {body}; assert(Calls + N < 100) end;
                begin repeat N := Next(N) forever end.""")
            streams, _ = self.with_stops(file, status=RUN_TIME_ERROR)
            self.assertIn("Calls = 6", streams[1])
            self.assertEqual(streams, self.interpreted(file, status=RUN_TIME_ERROR))

    def test_a_units_lines_are_its_own(self):
        self.program("""
            unit Tools;
            var Base := 7;
            {}
            {}
            function Twice(Number); begin Twice := Number + Number + Base end;
            end.""", "tools.cln")
        file = self.program("program Main; uses Tools; begin writeln(Twice(4)) end.")
        out, _ = self.peal("build", "--emit-c", file)
        self.assertRegex(out, r'// function Twice.*\n#line 5 "tools.cln"\n')
        self.assertRegex(out, r'// var Base := 7;\n#line 2 "tools.cln"\n')
        self.assertRegex(out, r'// program Main.*\n#line 1 "p.cln"\n')

    def test_the_cache_tells_units_and_definitions_apart(self):
        file = self.program("""
            program Main; uses Tools; const Rounds = 10; var K, Total;
            begin for K := 1 to Rounds do Total := Total + K * Step mod 1000; writeln(Total)
            end.""")
        for step, flags, total in (1, [], 55), (2, [], 110), (2, ["-D", "Rounds=4"], 20):
            self.program(f"unit Tools; const Step = {step}; end.", "tools.cln")
            self.assertEqual(self.native(file, *flags), (f"{total}\n", ""))
        self.assertEqual(len(self.entries()), 3)


if __name__ == "__main__":
    unittest.main()
