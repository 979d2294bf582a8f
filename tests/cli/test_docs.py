"""The manual's programs and sessions are real.

In the pages below, a `pascal` block that starts with `program Name;` is saved as name.cln and must
compile. A `console` block holds commands after `$ `, each followed by what it prints on both
streams, where a line of `...` stands for any lines. A block after `<!-- from FILE -->` is an
excerpt of that file.
"""
import re
import subprocess

from harness import DEADLINE, PEAL, ROOT, SANITIZER_REPORT, PealTest, environment

PAGES = "hazards.md", "language.md", "monitors.md", "../README.md"
BLOCK = re.compile(r"^(?:<!-- from (\S+) -->\n)?```(\w*)\n(.*?)^```$", re.M | re.S)


class DocsTest(PealTest):
    def test_pages(self):
        (self.folder / "examples").symlink_to(ROOT / "examples")
        for page in PAGES:
            blocks = BLOCK.findall((ROOT / "docs" / page).read_text())
            self.assertIn("console", [kind for _, kind, _ in blocks])
            for origin, kind, text in blocks:
                with self.subTest(page=page, block=text.splitlines()[0]):
                    if origin:
                        self.assertIn(text, (ROOT / origin).read_text())
                    elif kind == "pascal" and (heading := re.match(r"program (\w+);", text)):
                        file = self.program(text, heading[1].lower() + ".cln")
                        if "(* wrong *)" not in text:
                            self.assertEqual(self.peal("check", file), ("", ""))
                    elif kind == "console":
                        for command, shown in re.findall(r"(?m)^\$ (.*)\n((?:(?!\$ ).*\n)*)", text):
                            self.check_command(command, shown)

    def check_command(self, command, shown):
        done = subprocess.run(
            ["sh", "-c", f'peal() {{ "$PEAL" "$@"; }}; {command}'], cwd=self.folder, text=True,
            env=environment(PEAL=PEAL), stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT, timeout=DEADLINE)
        self.assertNotRegex(done.stdout, SANITIZER_REPORT)
        pattern = "".join(r"(?:.*\n)*" if line == "..." else re.escape(line) + "\n"
                          for line in shown.splitlines())
        if not re.fullmatch(pattern, done.stdout):
            self.assertEqual(done.stdout, shown, command)

    def test_examples_compile_without_warnings(self):
        self.assertEqual(self.peal("check", *(ROOT / "examples").rglob("*.cln")), ("", ""))
