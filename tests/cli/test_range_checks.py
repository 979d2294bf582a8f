"""The compiler leaves no way to store a value that does not fit, in either engine."""
from harness import RUN_TIME_ERROR, PealTest

# The input picks the statement, so that the program is compiled to native code only once.
FRAME = """
    program Checked; (*$W-*)
    type Day = (Mon, Tue); Die = 1..6;
    var Which; Seven := 7; D: Die; E: Day := Tue; C: char; B: boolean := true; Lock: binarysem;
      S: string[2]; R: record N: Die end;
    function Thrown: Die; begin exit(Seven) end;
    function Padded: string[2]; begin Padded := format(Seven:3) end;
    procedure Throw(N: Die); begin end;
    procedure Name(T: string[2]); begin end;
    procedure Dice; var N[1:2]: Die := Seven; begin end;
    procedure Initial; var N: string[1] := 'ab'; begin end;
    begin read(Which); case Which of {} end end."""

CASES = {
    "D := 7": "out of range: 7 ",
    "R.N := Seven": "out of range: 7 ",
    "Lock := Seven": "out of range: 7 ",
    "D := Thrown": "out of range: 7 ",
    "Throw(Seven)": "out of range: 7 ",
    "Dice": "out of range: 7 ",
    "read(D)": "out of range: 9 ",
    "for D := Seven - 7 to 3 do": "out of range: 0 ",
    "dec(D)": "out of range: 0 ",
    "inc(E)": "out of range: 2 ",
    "inc(B)": "out of range: 2 ",
    "dec(C)": "out of range: chr(-1) ",
    "E := pred(pred(E))": "out of range: Mon has no predecessor",
    "C := chr(Seven * 40)": "out of range: 280 ",
    "Which := 1 shl (Seven + 57)": "out of range: 64 ",
    "Which := 1 shr (6 - Seven)": "out of range: -1 ",
    "inc(Which, maxint)": "integer overflow",
    "S := Padded": "string too long: 3 bytes",
    "Name('abc')": "string too long: 3 bytes",
    "Initial": "string too long: 2 bytes",
}


class RangeCheckTest(PealTest):
    def test_every_way_in(self):
        file = self.program(FRAME.format(";\n".join(
            f"{number}: {statement}" for number, statement in enumerate(CASES))))
        for engine in "interp", "native":
            for number, (statement, fault) in enumerate(CASES.items()):
                with self.subTest(statement, engine=engine):
                    _, err = self.peal(file, "--engine", engine, text=f"{number} 9",
                                       status=RUN_TIME_ERROR)
                    self.assertIn(f"run-time error: {fault}", err)
