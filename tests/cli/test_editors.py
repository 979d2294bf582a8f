"""The syntax files colour the words of the language, and leave variables alone."""
import json
import re
import shutil
import subprocess
import unittest

from harness import DEADLINE, ROOT, PealTest

EDITORS = ROOT / "editors"
needs_vim = unittest.skipUnless(shutil.which("vim"), "Vim is not installed")


def words_between(path, start, end):
    text = (ROOT / path).read_text().split(start, 1)[1].split(end, 1)[0]
    return re.findall(r'"([a-z]+)"', text)


def predeclared_calls():
    """Each predeclared routine, and the least that must follow its name."""
    rows = re.findall(r'\{"([a-z]+)", (\d)', (ROOT / "front/check/predeclared.c").read_text())
    return [(name, "(X)" if int(least) else "") for name, least in rows]


# Under each line: k for a word of the language, c comment, d directive, s string, n number.
SAMPLE = """\
PROGRAM P; (* a (* nested *) begin *) var Sync, Priority, Event2; (*****) event E;
kkkkkkk    cccccccccccccccccccccccccc kkk                         ccccccc kkkkk
(*$S-*) write('it''s (* begin', 12); E.sync; Q(1) enroll E priority 2
ddddddd kkkkk ssssssssssssssss  nn     kkkk    n  kkkkkk   kkkkkkkk n
monitor M signal continue; noguard: terminate; if Event then Priority := Return
kkkkkkk   kkkkkk kkkkkkkk  kkkkkkk  kkkkkkkkk  kk       kkkk
{ a { nested } (* } X (* { *) 1.5 2e-3 1..20 '{' // begin (* {
ccccccccccccccccccc   ccccccc nnn nnnn n  nn sss ccccccccccccc
unit U; uses A, B; type *T = record X: real; S: string[8] end; N = integer;
kkkk    kkkk       kkkk      kkkkkk    kkkk     kkkkkk n  kkk      kkkkkkk
type  // all of them
kkkk  cccccccccccccc
  Row = record
        kkkkkk
var A: array [char] of boolean := true; S: semaphore := maxint; B: array [1..2] of
kkk    kkkkk  kkkk  kk kkkkkkk    kkkk     kkkkkkkkk    kkkkkk     kkkkk  n  n  kk
function F(var A: array of char): binarysem;
kkkkkkkk   kkk    kkkkk kk kkkk   kkkkkkkkk
case X div 2 of 1: break; 2: if eof then continue else exit(A shl (B xor C)) end
kkkk   kkk n kk n  kkkkk  n  kk kkk kkkk kkkkkkkk kkkk kkkk   kkk    kkk     kkk
case (X) of
kkkk     kk
P(A[low(A)..high(A)]); inc(N, length(S) shr
    kkk     kkkk       kkk    kkkkkk    kkk
var Type, Div, Real, Exit, Case, Of, Record, Unit, Array[1:2], Low, Max;
kkk                                                      n n
Type := Div mod Real; Exit := Case; if Type then Break := Array[Of] else Max := Exit;
            kkk                     kk      kkkk                    kkkk
for Record := Low to Div do Unit := Real; Clock := Row.Length(R.True) + Div
kkk               kk     kk
var N: atomic integer; Atomic, When; begin atomic inc(N); when (N > 0) do atomic
kkk    kkkkkk kkkkkkk                kkkkk kkkkkk kkk     kkkk      n  kk kkkkkk
when Ready do Atomic := When; if When then When(Atomic) else Cas := Exchange + Atomic
kkkk       kk                 kk      kkkk              kkkk
monitor type B(N); var C: channel(N) of real; D: channel of T; Channel, After, Pri, In;
kkkkkkk kkkk       kkk    kkkkkkk    kk kkkk     kkkkkkk kk
for X in C do pri select noguard: D ! X; noguard: accept E then P after C ? X end; C.close
kkk   kk   kk kkk kkkkkk kkkkkkk    k    kkkkkkk  kkkkkk   kkkk   kkkkk   k   kkk    kkkkk
for In := Pri to After do R.Close := Channel(In); S.E[K] priority 2
kkk           kk       kk                                kkkkkkkk n
"""


class SyntaxTest(PealTest):
    def assert_highlights(self, highlight):
        words = [*words_between("front/syntax/clang/token.h", "#define KEYWORDS", "\n\n"),
                 "synchronizer"]
        calls = predeclared_calls()
        self.assertIn(("sqrt", "(X)"), calls)
        calls += [(word, "") for word in words]
        lines = [*SAMPLE.splitlines()[::2], *(word + rest for word, rest in calls)]
        marks = [*SAMPLE.splitlines()[1::2], *("k" * len(word) for word, _ in calls)]
        self.assertEqual(list(zip(lines, map(str.rstrip, highlight(lines)))),
                         list(zip(lines, marks)))

    @needs_vim
    def test_vim(self):
        def highlight(lines):
            self.program("\n".join(lines))
            self.program(r"""
                let marks = {'': ' ', 'Comment': 'c', 'PreProc': 'd', 'String': 's', 'Number': 'n'}
                let Link = {id -> id ? hlget(synIDattr(id, 'name'))[0].linksto : ''}
                let Mark = {l, c -> get(g:marks, g:Link(synID(l, c, 1)), 'k')}
                let Marks = {l -> join(map(range(1, col([l, '$']) - 1), 'g:Mark(l, v:val)'), '')}
                call writefile(map(range(1, line('$')), 'Marks(v:val)'), 'marks')
                quit""", "mark.vim")
            subprocess.run(["vim", "--clean", "-n", "-es", "--cmd",
                            f"let &runtimepath = '{EDITORS}/vim,' . $VIMRUNTIME | syntax on",
                            "-S", "mark.vim", "p.cln"], cwd=self.folder, check=True,
                           stdin=subprocess.DEVNULL, timeout=DEADLINE)
            return (self.folder / "marks").read_text().splitlines()
        self.assert_highlights(highlight)

    def test_textmate(self):
        grammar = json.loads((EDITORS / "textmate" / "cln.tmLanguage.json").read_text())
        self.assert_highlights(lambda lines: [TextMate(grammar).mark(line) for line in lines])


class TextMate:
    """As much of a TextMate tokenizer as the grammar uses."""

    MARKS = {"comment": "c", "meta": "d", "string": "s", "constant.numeric": "n"}

    def __init__(self, grammar):
        self.repository = grammar["repository"]
        self.open_rules = [grammar]

    def next_match(self, line, at):
        """The earliest match and its rule, which is None for the end of the open one."""
        outer = self.open_rules[-1]
        rules = [self.repository[rule["include"][1:]] if "include" in rule else rule
                 for rule in outer["patterns"]]
        tries = [(outer.get("end", "(?!)"), None),
                 *((rule.get("match") or rule["begin"], rule) for rule in rules)]
        found = [(match, rule) for pattern, rule in tries
                 if (match := re.compile(pattern).search(line, at))]
        return min(found, key=lambda pair: pair[0].start(), default=(None, None))

    def mark(self, line):
        marks, at = [" "] * len(line), 0

        def paint(rule, start, end):
            found = (mark for scope, mark in self.MARKS.items() if rule["name"].startswith(scope))
            marks[start:end] = next(found, "k") * (end - start)
        while True:
            match, rule = self.next_match(line, at)
            if not match:
                return "".join(marks)
            if len(self.open_rules) > 1:
                paint(self.open_rules[-1], at, match.end())
            at = match.end()
            if not rule:
                self.open_rules.pop()
                continue
            for group, capture in rule.get("captures", {0: rule}).items():
                paint(capture, *match.span(int(group)))
            if "begin" in rule:
                self.open_rules.append(rule)
