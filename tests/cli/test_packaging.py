"""The man page, the completion and the syntax files keep step with the program."""
import json
import re
import shutil
import subprocess
import unittest

from harness import DEADLINE, PEAL, ROOT, PealTest

PACKAGING = ROOT / "packaging"
EDITORS = ROOT / "editors"
needs_vim = unittest.skipUnless(shutil.which("vim"), "Vim is not installed")


def words_between(path, start, end):
    text = (ROOT / path).read_text().split(start, 1)[1].split(end, 1)[0]
    return re.findall(r'"([a-z]+)"', text)


class HelpTest(PealTest):
    def commands(self):
        listing = self.peal("--help")[0].split("commands:\n")[1].split("\n\n")[0]
        return re.findall(r"(?m)^  (\w+)", listing)

    def flags(self, command):
        """Each flag of the command, with the form of its value."""
        return dict(re.findall(r"(?m)^  (--[\w-]+) (\S*)", self.peal(command, "--help")[0]))


class ReferenceTest(HelpTest):
    def test_man_page_has_just_the_flags_of_each_command(self):
        page = (PACKAGING / "peal.1").read_text()
        flags_in = {}
        for title, text in re.findall(r"(?ms)^\.S[sh] (?:peal )?(\w+)(.*?)(?=^\.S[sh] )", page):
            items = re.findall(r"Fl (-[\w-]+)(?: (?:Ar|Cm) (\S+(?: \| \S+)*))?", text)
            flags_in[title] = {"-" + flag: value.replace(" ", "") for flag, value in items}
        for command in self.commands():
            with self.subTest(command):
                shared = flags_in["LANGUAGE"] if command != "replay" else {}
                self.assertEqual({**flags_in[command], **shared, "--help": ""}, self.flags(command))

    def test_man_page_example(self):
        (self.folder / "examples").symlink_to(ROOT / "examples")
        commands = re.findall(r"(?m)^peal (.*)", (PACKAGING / "peal.1").read_text())
        for command in commands:
            self.peal(*command.split(), status=5)
        self.assertTrue((self.folder / "race.html").exists())

    def test_commands_page_has_every_flag(self):
        page = (ROOT / "docs" / "commands.md").read_text()
        known = {"--version"}
        for command in self.commands():
            self.assertIn(f"peal {command}", page)
            known |= set(self.flags(command))
        self.assertLessEqual(known, set(re.findall(r"--\w[\w-]*", page)))


class CompletionTest(HelpTest):
    def complete(self, *words):
        script = """source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
                    _peal "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
                    printf '%s\\n' "${COMPREPLY[@]}" """
        done = subprocess.run(["bash", "-c", script, PACKAGING / "completion.bash", PEAL, *words],
                              cwd=self.folder, text=True, capture_output=True, timeout=DEADLINE)
        self.assertEqual(done.stderr, "")
        return set(done.stdout.splitlines()) - {""}

    def test_commands_and_their_flags(self):
        self.assertEqual(self.complete(""), set(self.commands()))
        self.assertEqual(self.complete("help", "rep"), {"replay"})
        self.assertEqual(self.complete("--ver"), {"--version"})
        for command in self.commands():
            self.assertEqual(self.complete(command, "--"), set(self.flags(command)))
        self.assertEqual(self.complete("p.cln", "--se"), {"--seed"})

    def test_values(self):
        self.assertEqual(self.complete("run", "--engine", ""), {"auto", "interp", "native"})
        self.assertEqual(self.complete("run", "--nested", "=", "k"), {"keep"})
        self.assertEqual(self.complete("run", "--workers", ""), set())

    def test_files(self):
        for name in "a b.cln", "OLD.CLN", "saved.json":
            self.program("", name)
        (self.folder / "more").mkdir()
        self.assertEqual(self.complete("check", ""), {"a b.cln", "OLD.CLN", "more"})
        self.assertEqual(self.complete("--stats", "a"), {"a b.cln"})
        self.assertEqual(self.complete("replay", "s"), {"saved.json"})
        self.assertEqual(self.complete("replay", "--source", ""), {"a b.cln", "OLD.CLN", "more"})
        self.assertEqual(self.complete("build", "-o", "s"), {"saved.json"})


# Under each line: k for a word of the language, c comment, d directive, s string, n number.
SAMPLE = """\
PROGRAM P; (* a (* nested *) begin *) var Sync, Priority, Event2; (*****) event E;
kkkkkkk    cccccccccccccccccccccccccc kkk                         ccccccc kkkkk
(*$S-*) write('it''s (* begin', 12); E.sync; Q(1) enroll E priority 2
ddddddd kkkkk ssssssssssssssss  nn     kkkk    n  kkkkkk   kkkkkkkk n
monitor M signal continue; noguard: terminate; if Event then Priority := Return
kkkkkkk   kkkkkk kkkkkkkk  kkkkkkk  kkkkkkkkk  kk       kkkk
"""


class SyntaxTest(PealTest):
    def assert_highlights(self, highlight):
        words = [*words_between("front/syntax/clang/token.h", "#define KEYWORDS", "\n\n"),
                 "synchronizer",
                 *words_between("front/check/scope.c", "predeclared[] = {", "};")]
        lines = [*SAMPLE.splitlines()[::2], *words]
        marks = [*SAMPLE.splitlines()[1::2], *("k" * len(word) for word in words)]
        self.assertEqual(list(zip(lines, map(str.rstrip, highlight(lines)))),
                         list(zip(lines, marks)))

    @needs_vim
    def test_vim(self):
        def highlight(lines):
            self.program("\n".join(lines))
            self.program(r"""
                let marks = {'': ' ', 'clnComment': 'c', 'clnDirective': 'd', 'clnString': 's',
                           \ 'clnNumber': 'n'}
                let Mark = {l, c -> get(g:marks, synIDattr(synID(l, c, 1), 'name'), 'k')}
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

    MARKS = {"comment": "c", "meta": "d", "string": "s", "constant": "n"}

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
            marks[start:end] = self.MARKS.get(rule["name"].split(".")[0], "k") * (end - start)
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
