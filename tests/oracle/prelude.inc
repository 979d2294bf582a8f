{ What a generated program needs, to mean in Free Pascal what it means in CLANG. }
{$mode objfpc} {$longstrings on} {$rangechecks on} {$overflowchecks on} {$booleval off}
{$linklib c}

type
  integer = int64;
  real = double;

{ An operand passes through one of these, which also keeps the compiler from folding it. }
function AsInteger(X: integer): integer; begin Result := X end;
function AsReal(X: real): real; begin Result := X end;
function AsString(X: ansistring): ansistring; begin Result := X end;

function Both(A, B: boolean): boolean; begin Result := A and B end;
function Either(A, B: boolean): boolean; begin Result := A or B end;

function min(A, B: integer): integer; begin if B < A then Result := B else Result := A end;
function max(A, B: integer): integer; begin if B > A then Result := B else Result := A end;
function min(A, B: real): real; begin if B < A then Result := B else Result := A end;
function max(A, B: real): real; begin if B > A then Result := B else Result := A end;

{ Pascal's own are computed in 80 bits, and its `round` takes halves to the even side. }
function sqrt(X: real): real; cdecl; external 'm';
function sin(X: real): real; cdecl; external 'm';
function cos(X: real): real; cdecl; external 'm';
function exp(X: real): real; cdecl; external 'm';
function ln(X: real): real; cdecl; external 'm' name 'log';
function arctan(X: real): real; cdecl; external 'm' name 'atan';
function round(X: real): integer; cdecl; external 'm' name 'llround';
function snprintf(Buffer: pchar; Size: sizeuint; Format: pchar): longint; cdecl; varargs;
  external 'c';

{ The errors that Pascal lacks end the program as a range check does. }
procedure Fail; begin RunError(201) end;

function Fitted(S: ansistring; Room: integer): ansistring;
begin if length(S) > Room then Fail; Result := S end;

function Character(N: integer): char;
begin if (N < 0) or (N > 255) then Fail; Result := chr(N) end;

function Numeral(N: integer): ansistring; begin Str(N, Result) end;

function Padded(S: ansistring; Width: integer): ansistring;
begin Result := StringOfChar(' ', max(Width - length(S), 0)) + S end;

function Fixed(X: real; Width, Decimals: integer): ansistring;
var Buffer: array [0..999] of char;
begin
  snprintf(Buffer, sizeof(Buffer), '%.*f', longint(Decimals), X);
  Result := Padded(pchar(Buffer), Width)
end;

{ compare.py replaces this with Python's repr. }
function Shortest(X: real; Width: integer): ansistring;
begin Result := '<real ' + HexStr(pqword(@X)^, 16) + ' ' + Numeral(Width) + '>' end;

procedure readblock(var Buffer: array of char; var Count: integer);
begin
  Count := 0;
  while (Count < length(Buffer)) and not eof do begin read(Buffer[Count]); inc(Count) end
end;
