"""The man page and the completion keep step with the program."""
import re
import subprocess

from harness import DEADLINE, PEAL, ROOT, PealTest

PACKAGING = ROOT / "packaging"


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
        self.assertEqual(self.complete("run", "-I", ""), {"more"})
        self.assertEqual(self.complete("run", "-D", ""), set())
