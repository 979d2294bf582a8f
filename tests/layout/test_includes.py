"""Includes point one way, between modules and between the folders of a layer.

A module is x.c with x.h. The files of a recursive-descent pass call each other through one header
that they share, so their includes make no cycle either. CMake's targets keep the layers apart.
"""
import functools
import os
import re
import unittest
from pathlib import Path

from harness import ROOT

# A folder may include those of its own rank or below. The files at the top drive all the rest.
RANKS = {
    "front": {"common": 0, "syntax": 1, "tree": 1, "check": 2, "analyse": 3, "generate": 4,
              "the top": 5},
    "runtime": {"peal.h": 0, "core": 1, "io": 2, "native": 2, "report": 2, "interp": 3,
                "the top": 4},
}


def sources():
    folders = [lists.parent for lists in ROOT.glob("*/CMakeLists.txt")]
    return sorted(file for folder in folders for pattern in ("*.c", "*.h", "*.cc")
                  for file in folder.rglob(pattern))


@functools.lru_cache(maxsize=None)
def includes():
    """Each pair of a file and a file of the project's that it includes, from the root."""
    edges = []
    for file in sources():
        for name in re.findall(r'(?m)^\s*#\s*include\s+"(.*?)"', file.read_text()):
            found = [path for path in (file.parent / name, ROOT / name) if path.is_file()]
            if found:
                edges.append((file.relative_to(ROOT), Path(os.path.relpath(found[0], ROOT))))
    return edges


def find_cycle(edges):
    """Returns the nodes of some cycle in order, or none. An edge from a node to itself is none."""
    targets, cleared = {}, set()
    for source, target in sorted(edges):
        if source != target:
            targets.setdefault(source, []).append(target)

    def search(node, path):
        if node in path:
            return [*path[path.index(node):], node]
        if node not in cleared:
            for target in targets.get(node, []):
                if cycle := search(target, [*path, node]):
                    return cycle
            cleared.add(node)
        return []

    return next(filter(None, (search(node, []) for node in targets)), [])


def module_of(file):
    return str(file.with_suffix(""))


def folder_of(file):
    return file.parts[1] if len(file.parts) > 2 or file.name == "peal.h" else "the top"


class IncludeTest(unittest.TestCase):
    maxDiff = None

    def test_a_cycle_is_found(self):
        self.assertEqual(find_cycle(["ab", "ac", "bc", "cc"]), [])
        self.assertEqual(find_cycle(["ab", "bc", "cd", "db"]), list("bcdb"))

    def test_files_form_no_cycle(self):
        self.assertEqual(find_cycle(includes()), [])

    def test_modules_form_no_cycle(self):
        edges = [(module_of(file), module_of(header)) for file, header in includes()]
        self.assertEqual(find_cycle(edges), [])

    def test_no_observer_names_an_opcode(self):
        watchers = [file for file in sources()
                    if file.relative_to(ROOT).parts[0] in ("observe", "stress", "verify")]
        self.assertGreater(len(watchers), 50)
        self.assertEqual([file for file in watchers if re.search(r"\bOP_[A-Z]", file.read_text())],
                         [])

    def test_the_folders_of_a_layer_point_down(self):
        for layer, ranks in RANKS.items():
            with self.subTest(layer):
                edges = [edge for edge in includes()
                         if all(file.parts[0] == layer for file in edge)]
                self.assertGreater(len(edges), len(ranks))
                self.assertEqual(find_cycle(tuple(map(folder_of, edge)) for edge in edges), [])
                self.assertEqual([f"{file} includes {header}" for file, header in edges
                                  if ranks[folder_of(file)] < ranks[folder_of(header)]], [])

    def test_what_follows_the_checker_knows_only_the_checked_tree(self):
        later = [(file, header) for file, header in includes()
                 if file.parts[0] == "front" and folder_of(file) in ("tree", "analyse", "generate")]
        self.assertGreater(len(later), 30)
        self.assertEqual([f"{file} includes {header}" for file, header in later
                          if header.parts[0] == "front"
                          and folder_of(header) in ("syntax", "check")], [])
