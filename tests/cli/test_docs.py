"""The manual's programs, sessions and links are real.

Each page has a folder of its own, in which `examples` and `bench` are the project's.

- A `pascal` block that starts with `program Name;` is saved as name.cln. It must compile without
  a word, unless it holds `(* wrong *)`.
- A `console` block holds commands after `$ `, each followed by what it prints on both streams,
  where a line of `...` stands for any lines, and `...` within a line for any part of one.
- A `sh` block must be marked, since nothing else would run it.

A comment on the line before a block marks it:

    <!-- from FILE -->      it is an excerpt of that file
    <!-- save as NAME -->   later commands use it under that name
    <!-- needs PROGRAM -->  it is run only where that is installed
    <!-- run by FILE -->    it is too slow or invasive to run here, and that script does the same
"""
import os
import re
import shutil
import subprocess

from harness import DEADLINE, PEAL, ROOT, SANITIZER_REPORT, PealTest, environment

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^(?:<!-- (from|save as|needs|run by) (\S+) -->\n)?```(\w*)\n(.*?)^```$",
                   re.M | re.S)


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", BLOCK.sub("", page.read_text()))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


class DocsTest(PealTest):
    def test_blocks(self):
        for page in PAGES:
            self.setUp()
            for name in "examples", "bench":
                (self.folder / name).symlink_to(ROOT / name)
            for mark, name, kind, text in BLOCK.findall(page.read_text()):
                with self.subTest(page=page.name, block=text.splitlines()[0]):
                    self.check_block(mark, name, kind, text)

    def check_block(self, mark, name, kind, text):
        if mark == "from":
            self.assertIn(text, (ROOT / name).read_text())
        elif mark == "save as":
            self.program(text, name)
        elif mark == "run by":
            self.assertTrue((ROOT / name).is_file())
        elif kind == "pascal" and (heading := re.match(r"program (\w+);", text)):
            file = self.program(text, heading[1].lower() + ".cln")
            if "(* wrong *)" not in text:
                self.assertEqual(self.peal("check", file), ("", ""))
        elif kind == "console" and (mark != "needs" or shutil.which(name)):
            for command, shown in re.findall(r"(?m)^\$ (.*)\n((?:(?!\$ ).*\n)*)", text):
                self.check_command(command, shown)
        else:
            self.assertFalse(kind == "sh" and "bench/run" not in text, "nothing runs this block")

    def check_command(self, command, shown):
        path = os.path.dirname(PEAL) + os.pathsep + os.environ["PATH"]
        done = subprocess.run(
            ["sh", "-c", command], cwd=self.folder, text=True, env=environment(PATH=path),
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
            timeout=DEADLINE)
        self.assertNotRegex(done.stdout, SANITIZER_REPORT)
        self.assertNotIn(done.returncode, (2, 126, 127), done.stdout)  # which `...` would hide
        pattern = "".join(r"(?:.*\n)*" if line == "..."
                          else ".*".join(map(re.escape, line.split("..."))) + "\n"
                          for line in shown.splitlines())
        if not re.fullmatch(pattern, done.stdout):
            self.assertEqual(done.stdout, shown, command)

    def test_links(self):
        for page in PAGES:
            prose = re.sub(r"`[^`]*`", "", BLOCK.sub("", page.read_text()))
            for path, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", prose):
                with self.subTest(page=page.name, path=path, anchor=anchor):
                    target = page.parent / path if path else page
                    self.assertTrue(target.exists())
                    if anchor:
                        self.assertIn(anchor, anchors(target))

    def test_readme_lists_every_page(self):
        for page in PAGES[1:]:
            self.assertIn(f"](docs/{page.name})", PAGES[0].read_text())

    def test_examples_compile_without_warnings(self):
        self.assertEqual(self.peal("check", *(ROOT / "examples").rglob("*.cln")), ("", ""))
        self.assertEqual(self.peal("check", *(ROOT / "library").glob("*.cln")), ("", ""))
