"""Whole programs, in each form."""
import re
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

from .chooser import Form
from .declarations import Declarations, Variables
from .expressions import TEXT
from .helpers import helpers
from .model import BOOLEAN, CHAR, INTEGER, REAL, Block, Scope, Value
from .statements import compound

PRELUDE = [
    ("Zero", "var Zero: integer;"), ("Empty", "var Empty: string[1];"),
    ("Vowels", "const Vowels = 'aeiou';"), ("Huge", "var Huge: real := 1e300;"),
    ("Within", "function Within(N, Least, Most: integer): integer;\n"
               "begin exit(Least + abs(N mod (Most - Least + 1))) end;"),
    ("Tame", "function Tame(X: real): real; "
             "begin if abs(X) < 1e6 then exit(X) else exit(0.25) end;")]
SETTINGS = {INTEGER: (["2", "3", "5", "-1"], -1, 5), REAL: (["0.5", "-2.25", "1e3"], 0, 1000),
            BOOLEAN: (["true", "false"], 0, 1), CHAR: (["'a'", "'Z'"], 0, 255),
            TEXT: (["'two words'", "''", "'x=y'"], 0, 9)}  # with the bounds of a Value


@dataclass(frozen=True)
class Program:
    files: dict  # the main one is first
    flags: list
    input: str
    may_fail: bool
    statement_count: int

    def save(self, folder):
        """Returns the main file's name."""
        for name, text in self.files.items():
            (Path(folder) / name).write_text(text)
        return next(iter(self.files))

    def __str__(self):
        return "".join(f"(* {name} *)\n{text}" for name, text in self.files.items()) + \
            f"(* flags {self.flags}, input {self.input!r} *)\n"


@dataclass(frozen=True)
class Case:
    seed: int
    portable: bool  # whether it keeps to what Free Pascal can be made to do alike
    omitted: frozenset = frozenset()  # the numbers of statements to leave out

    @lru_cache(len(Form))
    def written_as(self, form):
        return Maker(self.seed, form, self.portable, self.omitted).program()


def needed(sections, body):
    """Drops each named declaration that nothing after it mentions."""
    mentioned, texts = set(re.findall(r"\w+", body)), []
    for section in reversed(sections):
        kept = []
        for name, text in reversed(section):
            if name is None or name in mentioned:
                mentioned.update(re.findall(r"\w+", text))
                kept.insert(0, text + "\n")
        texts.insert(0, "".join(kept))
    return texts


class Maker(Declarations):
    """A program is up to three sections and a body. All but the last section may be units."""

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.globals, self.scope = Variables(), Scope(block=Block())
        self.settings, self.flags = [], []

    def introduce(self, kind):
        """The type's helpers, and variables, so that there is always a value of it."""
        self.add_variables(self.globals, replace(self.scope, routines=()), kind, "G")
        self.scope = replace(self.scope, places=tuple(self.globals.places))
        return [*helpers(self, kind), (None, self.globals.lines[-1])]

    def foundation(self):
        many, one = ("semaphore", "binarysem") if self.has_semaphores else ("integer", "0..1")
        section = [*PRELUDE, ("Tokens", f"var Tokens: {many};"),
                   ("Latch", f"var Latch: {one};")]
        for kind in INTEGER, BOOLEAN, CHAR, REAL:
            self.types.append(kind)
            section += self.introduce(kind)
        makers = [{self.few: 1}, {self.string: 1}, {self.subrange: 1}]
        if self.chance(0.3):
            makers += [{self.string: 1, self.record: 2, self.subrange: 2}, *[{self.rows: 1}] * 2]
        return section + self.types_made(makers)

    def types_made(self, makers):
        section = []
        for each in makers:
            kind, text = self.new_type(each)
            section += [(kind.name if not getattr(kind, "literals", ()) else None, text),
                        *self.introduce(kind)]
        return section

    def setting(self, kind):
        """A constant of the main block, which may get its value from -D."""
        name, (texts, low, high) = self.name("S"), SETTINGS[kind]
        right, wrong = self.random.sample(texts, 2)
        if self.chance(0.6) and not self.in_pascal:
            self.flags += ["-D", f"{name}={right}"]
            self.settings.append(f"const {name} = {wrong};\n")
        else:
            self.settings.append(f"const {name} = {right};\n")
        self.scope = self.scope.plus(constants=[(Value(name, low, high), kind)])
        if kind is INTEGER:
            self.sizes.append((name, int(right)))

    def section(self):
        section = []
        for _ in range(self.between(0, 2)):
            declaration, self.scope = self.constant(self.scope)
            section.append(declaration)
        section += self.types_made([None] * self.between(2, 4))
        for _ in range(self.between(1, 3)):
            text, routine = self.routine(self.scope, 2)
            section.append((routine.name, text))
            self.scope = self.scope.plus(routines=[routine])
        return section

    def first_call(self, scope, routine):
        call = self.call(scope, routine, 1)
        if call and routine.result:
            return self.show(scope, call, routine.result)
        return self.launched(call) if call else ""

    def main_statements(self, scope):
        """Returns them, and their input."""
        body = self.statements(scope, 1, 4, 8)
        reads, data = self.reading(scope) if self.chance(0.5) else ([], "")
        body += reads + [self.kept(self.first_call(scope, each)) for each in scope.routines]
        scope.block.cost = 0
        body += self.statements(scope, 2, 3, 6)
        scope.block.may_exit = True
        body += [self.kept(self.dump(scope, place)) for place in scope.places]
        return body + self.statements(scope, 1), data

    def program(self):
        sections = [self.foundation(), *self.several(0, 2, self.section)]
        for kind in INTEGER, self.pick([REAL, BOOLEAN, TEXT, CHAR]):
            self.setting(kind)
        sections.append(self.section())
        scope = replace(self.scope, block=Block(may_exit=False))
        body, data = self.main_statements(scope)
        files = self.assembled(sections, "\n".join(self.temporaries(scope.block)), body)
        return Program(files, self.flags, data, self.recklessness > 0, self.statement_count)

    def assembled(self, sections, temporaries, body):
        body = f"{temporaries}\n{compound(*self.globals.setup * self.in_pascal, *body)}"
        if self.form is Form.SHARED:
            # The verifier copies fewer blocks in a program that may be stopped.
            stop = "if Zero > 0 then stopconcurrency" * (self.statement_count % 2)
            body = f"{self.intruder('Intrude', self.globals)}\nprocedure Work;\n{body};\n" \
                   f"procedure Stop; begin {stop} end;\n" \
                   "begin cobegin Work; Intrude; Stop coend end"
        texts, settings = needed(sections, body + " Zero"), "".join(self.settings)
        if self.in_pascal:
            return {"generated.pas": f"program Generated;\n{{$include prelude.inc}}\n{settings}"
                                     f"{''.join(texts)}{body}.\n"}
        if self.form is Form.MONITOR:
            return self.one_file(f"{settings}monitor Home;\n{''.join(texts)}procedure *Work;\n"
                                 f"{body};\nbegin end;\n"
                                 "procedure Guest(N); begin if N = 1 then Home.Work end;\n"
                                 "begin cobegin Guest(1); Guest(2) coend end")
        if self.form is Form.RELAYED:
            relays = re.findall(r"synchroniser (\w+)", "".join(texts))
            return self.one_file(f"{settings}{''.join(texts)}procedure Work;\n{body};\n"
                                 f"begin cobegin {'; '.join([*relays, 'Work'])} coend end")
        if len(sections) == 2:
            return self.one_file(settings + "".join(texts) + body)
        return self.with_units(texts[:-1], settings + texts[-1] + body)

    def one_file(self, block):
        return {"generated.cln": f"(*$W-*)\nprogram Generated;\n{block}.\n"}

    def with_units(self, units, block):
        def uses(count):
            return f"uses {', '.join(f'Part{n}' for n in range(count))};\n" * (count > 0)

        return {**self.one_file(uses(len(units)) + block),
                **{f"part{n}.cln": f"(*$W-*)\nunit Part{n};\n{uses(n)}{text}end.\n"
                   for n, text in enumerate(units)}}
