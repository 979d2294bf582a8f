"""Units: where they are found, and that every tool names and keeps the right files."""
import json
import os
import shutil
import subprocess
import unittest
from pathlib import Path

from harness import (COMPILE_ERROR, DEADLINE, DEADLOCK, PEAL, ROOT, RUN_TIME_ERROR, SANITIZED,
                     USAGE, PealTest)
from pictures import Picture

RACE = 5
HERE = Path(__file__).resolve().parent
WHERE = "program P; uses Place; begin write(Where) end."

# All three files do their work at line 3, column 22.
RACY = {
    "p.cln": """
        program P; uses Left, Right; const N = 1;
        procedure Own;
        begin Mine := 0;     Count := N end;
        begin cobegin Own; AddLeft; AddRight coend end.""",
    "left.cln": """
        unit Left; uses Store;
        procedure AddLeft;
        begin Lefts := 0;    Count := 2 end;
        end.""",
    "right.cln": """
        unit Right; uses Store;
        procedure AddRight;
        begin Rights := 0;   Count := 3 end;
        end.""",
    "store.cln": "unit Store; var Count, Mine, Lefts, Rights; end.",
}

COUNTERS = """
    unit Counters;
    var Count: integer; Mutex: semaphore := 1;
    procedure Add;
    begin
      Count := Count + 1
    end;
    end."""
MENDED = COUNTERS.replace("Count := Count + 1", "wait(Mutex); Count := Count + 1; signal(Mutex)")
TALLY = """
    program Tally; uses Counters; const Adders = 1; var I;
    begin cobegin for I := 1 to Adders do Add coend; writeln(Count) end."""


class UnitTest(PealTest):
    def program(self, source, name="p.cln"):
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        return super().program(source, name)

    def files(self, sources):
        for name, source in sources.items():
            self.program(source, name)

    def place(self, name):
        """Writes a unit that knows its own path."""
        return self.program(f"unit Place; const Where = '{name}'; end.", name)

    def error(self, *arguments):
        return self.peal("check", *arguments, status=COMPILE_ERROR)[1]

    def json(self, *arguments, status):
        return json.loads(self.peal(*arguments, "--json", status=status)[0])


class Finding(UnitTest):
    def test_beside_then_each_folder_in_order(self):
        main = self.program(WHERE, "my work/p.cln")
        self.place("place.cln")
        names = ["my work/place.cln", "first one/PLACE.CLN", "second/place.cln"]
        for name in names:
            self.place(name)
        for name in names:
            self.assertEqual(self.peal(main, "-I", "none", "-Ifirst one/", "--include=second")[0],
                             name)
            (self.folder / name).unlink()
        self.assertIn("there is no place.cln in my work/, none (no such folder), second or Peal's "
                      f"library ({ROOT / 'library'})", self.error(main, "-Inone", "-Isecond"))

    def test_a_unit_seeks_beside_itself(self):
        self.program("unit Outer; uses Place; end.", "lib/outer.cln")
        self.place("place.cln")
        self.place("lib/place.cln")
        main = self.program(WHERE.replace("Place", "Outer"))
        self.assertEqual(self.peal(main, "-I", "lib")[0], "lib/place.cln")

    def test_standard_input_has_the_current_folder_beside_it(self):
        self.assertIn("in the current folder or", self.peal("-", text=WHERE, status=3)[1])
        self.place("place.cln")
        self.assertEqual(self.peal("-", text=WHERE)[0], "place.cln")

    def test_letter_case(self):
        main = self.program(WHERE)
        self.place("Place.cln")
        self.assertEqual(self.peal(main)[0], "Place.cln")
        self.place("PLACE.cln")
        self.assertRegex(self.error(main), "it could be P....\\.cln or P....\\.cln")
        self.place("place.cln")
        self.assertEqual(self.peal(main)[0], "place.cln")

    def test_the_search_ends_at_a_file_that_cannot_be_used(self):
        main, path = self.program(WHERE), self.folder / "place.cln"
        self.place("lib/place.cln")

        def make(size, mode=0o644):
            path.touch(mode)
            os.truncate(path, size)
        cases = [(path.mkdir, "cannot read place.cln: it is a folder"),
                 (lambda: os.mkfifo(path), "cannot read place.cln: it is a pipe"),
                 (lambda: path.symlink_to("gone"), "place.cln: it is a link to nothing"),
                 (lambda: path.symlink_to(path), "cannot read place.cln: Too many levels"),
                 (lambda: make((64 << 20) + 1), "place.cln is too large: the limit is 64 MiB")]
        if os.geteuid() != 0:
            cases.append((lambda: make(1, 0), "cannot read place.cln: Permission denied"))
        for create, phrase in cases:
            with self.subTest(phrase):
                create()
                self.assertRegex(self.error(main, "-Ilib"), rf"(?s)^p\.cln:1:17: error: .*{phrase}")
                (path.rmdir if path.is_dir() else path.unlink)()

    def test_a_unit_may_be_saved_as_a_program_may(self):
        text = "unit Place;\nconst Where = 'café';\nend.\n"
        for data in text.replace("\n", "\r\n").encode("utf-16"), text.encode("cp1252") + b"\x1a":
            self.program(data, "place.cln")
            self.assertEqual(self.peal(self.program(WHERE))[0], "café")
        self.program(b"\0\1\2\3" * 9, "place.cln")
        self.assertIn("place.cln:1:1: error: this is a binary file", self.error("p.cln"))

    def test_the_library_comes_last_and_a_program_is_not_its_own_unit(self):
        main = self.program("program P; uses Strings; begin write(Trim(' a ')) end.", "strings.cln")
        self.assertEqual(self.peal(main)[0], "a")
        self.program("unit Strings; function Trim(S: string); begin Trim := 7 end; end.",
                     "lib/strings.cln")
        self.assertEqual(self.peal(main, "-I", "lib")[0], "7")

    def test_the_advice_to_use_the_library_is_good(self):
        for call in "UpCase('a')", "UpperCase('a')", "LowerCase('A')", "Trim('a')":
            self.assertIn("hint: it comes with 'uses Strings;'",
                          self.error(self.program(f"program P; begin write({call}) end.")))
            self.peal(self.program(f"program P; uses Strings; begin write({call}) end."))

    def test_an_installed_tree_may_be_anywhere(self):
        (self.folder / "a prefix/bin").mkdir(parents=True)
        shutil.copy(PEAL, self.folder / "a prefix/bin")
        (self.folder / "link").symlink_to("a prefix/bin/peal")
        main, link = self.program(WHERE), self.folder / "link"
        self.assertIn("library (not installed)", self.peal(main, executable=link, status=3)[1])
        name = self.place("a prefix/share/peal/library/place.cln")
        self.assertEqual(self.peal(main, executable=link)[0], name)


class Structure(UnitTest):
    def test_a_diamond_takes_its_unit_in_once(self):
        self.files({"base.cln": "unit Base; var N; monitor M; begin write('once ') end; end.",
                    "a.cln": "unit A; uses Base; procedure Up; begin N := N + 1 end; end.",
                    "b.cln": "unit B; uses BASE; procedure Show; begin write(N) end; end."})
        main = self.program("program P; uses A, B, Base; uses a; begin Up; Up; Show end.")
        self.assertEqual(self.peal(main)[0], "once 2")

    def test_a_cycle_is_reported_where_it_closes(self):
        self.files({"a.cln": "unit A; uses B; end.", "b.cln": "unit B;\nuses A; end.",
                    "c.cln": "unit C; uses C; end."})
        self.assertRegex(self.error(self.program("program P; uses A; begin end.")),
                         r"^b\.cln:2:6: error: .*(cycle|itself)")
        self.assertRegex(self.error(self.program("program P; uses C; begin end.")),
                         r"^c\.cln:1:14: error: .*(cycle|itself)")

    def test_hiding(self):
        self.files({"a.cln": "unit A; const X = 1; Y = 1; function F; begin F := X end; end.",
                    "b.cln": "unit B; const Y = 2; end.",
                    "c.cln": "unit C;\nconst Z = X; end."})
        main = self.program("program P; uses A, B; const X = 3; begin write(X, Y, F) end.")
        self.assertEqual(self.peal(main)[0], "321")
        main = self.program("program P; const X = 3; uses C; begin end.")
        self.assertIn("c.cln:2:11: error: 'X' is undeclared", self.error(main))

    def test_units_nest_100_deep(self):
        self.files({f"u{i}.cln": f"unit U{i}; uses U{i - 1}; end." for i in range(2, 102)})
        self.program("unit U1; const Deep = 1; end.", "u1.cln")
        main = self.program("program P; uses U100; begin write(Deep) end.")
        self.assertEqual(self.peal(main)[0], "1")
        self.assertRegex(self.error(self.program("program P; uses U101; begin end.")),
                         r"^u2\.cln:1:\d+: error: .*100")

    def test_a_program_has_1000_units(self):
        self.files({f"u{i}.cln": f"unit U{i}; const C{i} = {i}; end." for i in range(1, 1002)})
        names = ",\n".join(f"U{i}" for i in range(1, 1001))
        source = f"program P; uses {names}; begin write(C1 + C1000) end."
        self.assertEqual(self.peal(self.program(source))[0], "1001")
        self.assertRegex(self.error(self.program(source.replace("U1000", "U1000,\nU1001"))),
                         r"^p\.cln:1001:1: error: .*1,?000")

    def test_the_1984_language_has_none(self):
        self.place("place.cln")
        self.assertIn("not in the 1984 language", self.error(self.program(WHERE), "--std", "1984"))


class Messages(UnitTest):
    def test_diagnostics(self):
        self.program("unit Place;\nconst Where = Nowhere; end.", "a lib/place.cln")
        main = self.program("program P; uses Place;\nbegin Missing end.")
        report = self.json("check", main, "-I", "a lib", status=COMPILE_ERROR)
        self.assertEqual(report["files"], [{"file": main, "result": "failed"}])
        self.assertCountEqual([(each["file"], each["line"]) for each in report["diagnostics"]],
                              [("a lib/place.cln", 2), (main, 2)])

    def test_a_unit_can_be_checked_by_itself_but_not_run(self):
        self.files({"a.cln": "unit A; uses B; var N; function F; begin F := N + K end; end.",
                    "b.cln": "unit B; const K = 1; end."})
        self.assertEqual(self.peal("check", "--werror", "a.cln", "b.cln"), ("", ""))
        self.assertIn("not in the 1984 language", self.error("b.cln", "--std", "1984"))
        for command in "run", "build", "stress", "verify":
            self.assertIn("a.cln:1:1: error: this is a unit, not a program",
                          self.peal(command, "a.cln", status=COMPILE_ERROR)[1])
        self.program("unit B; function G; var Own; begin G := Own end; end.", "b.cln")
        self.assertIn("'Own' may not be defined", self.peal("check", "b.cln")[1])
        self.assertRegex(self.error("a.cln"), r"^a\.cln:1:\d+: error: 'K' is undeclared")
        self.program("unit B; uses A; end.", "b.cln")
        self.assertIn("a cycle of units: A uses B uses A", self.error("a.cln"))

    def test_a_run_time_error_in_either_engine(self):
        self.program("unit Maths;\n\n\n\nfunction Half(N);\nbegin Half := 1 / N end; end.",
                     "a lib/maths.cln")
        main = self.program("program P; uses Maths;\nbegin write(Half(0)) end.")
        for engine in "interp", "native":
            message = self.peal(main, "-Ia lib", "--engine", engine, status=RUN_TIME_ERROR)[1]
            self.assertRegex(message, r"^a lib/maths.cln:6: run-time error: division by zero.*\n"
                                      r" +6 \| begin Half := 1 / N end; end.\n.*\n"
                                      r" +in Half at a lib/maths.cln:6\n"
                                      r" +called from the main program at p.cln:2\n")

    def test_races_at_one_line_number_of_different_files_are_different(self):
        self.files(RACY)
        for command in ["stress", "--runs", 100], ["verify", "--outcomes"]:
            hazards = self.json(*command, "p.cln", status=RACE)["hazards"]
            places = [sorted((step.get("file", "p.cln"), step["line"])
                             for step in hazard["story"] if step["marked"]) for hazard in hazards]
            self.assertCountEqual(places, [[("left.cln", 3), ("p.cln", 3)],
                                           [("left.cln", 3), ("right.cln", 3)],
                                           [("p.cln", 3), ("right.cln", 3)]])
        text = self.peal("stress", "--runs", 100, "p.cln", status=RACE)[1]
        self.assertRegex(text, r"at right.cln:3 writes Count := 3\n +3 \| begin Rights := 0;")
        self.assertRegex(text, r"> AddLeft #2 +left.cln:3 +writes Count := 2\n")
        self.assertRegex(text, r"> Own #1 +line 3 +writes Count := 1\n")

    def test_so_are_errors_and_deadlocks(self):
        main = self.program("""
            program P; uses A, B;
            procedure Either; begin if random mod 2 = 0 then DoA else DoB end;
            begin cobegin Either coend end.""")
        for deed, status in ("S := 1 / S", RUN_TIME_ERROR), ("wait(S)", DEADLOCK):
            self.files({f"{name.lower()}.cln":
                        f"unit {name}; var S := 0;\nprocedure Do{name}; begin {deed} end; end."
                        for name in "AB"})
            for command in ["stress", "--runs", 20], ["verify", "--outcomes"]:
                hazards = self.json(*command, main, status=status)["hazards"]
                self.assertCountEqual([("a.cln:2" in each["message"], "b.cln:2" in each["message"])
                                       for each in hazards], [(True, False), (False, True)])

    def test_traces(self):
        self.files(RACY)
        for name in "t.html", "t.json":
            self.peal("p.cln", "--seed", 1, "--trace", name)
        wanted = [("p.cln", 3, "writes Count := 1"), ("left.cln", 3, "writes Count := 2"),
                  ("right.cln", 3, "writes Count := 3")]
        picture = Picture((self.folder / "t.html").read_text())
        files = [[picture.facts["file"], picture.facts["source"]], *picture.facts["units"]]
        self.assertEqual(dict(files), {name: (self.folder / name).read_text() for name in RACY})
        self.assertCountEqual([(files[each.file][0], each.line, each.text)
                               for each in picture.of("write")], wanted)
        events = json.loads((self.folder / "t.json").read_text())["traceEvents"]
        writes = [(each["args"].get("file", "p.cln"), each["args"]["line"], each["name"])
                  for each in events if each.get("cat") == "write"]
        self.assertCountEqual(writes, wanted)


class Keeping(UnitTest):
    FLAGS = "-I", "my lib", "-D", "Adders=2"

    def setUp(self):
        super().setUp()
        self.files({"tally.cln": TALLY, "my lib/counters.cln": COUNTERS})

    def save(self, command="verify"):
        return self.peal(command, "tally.cln", *self.FLAGS, "--first", "--save", "s.json",
                         status=RACE)[1]

    def delete_sources(self):
        (self.folder / "tally.cln").unlink()
        shutil.rmtree(self.folder / "my lib")

    def test_a_schedule_replays_when_the_files_have_changed_or_gone(self):
        for command in "stress", "verify":
            self.setUp()
            self.save(command)
            told = self.peal("replay", "s.json", status=RACE)
            self.assertIn("at my lib/counters.cln:5 writes Count", told[1])
            self.assertNotIn("warning", told[1])
            self.files({"counters.cln": MENDED, "my lib/counters.cln": MENDED})
            self.assertEqual(self.peal("replay", "s.json", status=RACE), told)
            self.delete_sources()
            self.assertEqual(self.peal("replay", "s.json", status=RACE), told)

    def test_a_stored_schedule_of_format_2_replays(self):
        output, story = self.peal("replay", HERE / "schedule_format_2.json", status=RACE)
        self.assertEqual(output, "1\n")
        self.assertNotIn("warning", story)
        self.assertIn("at my lib/counters.cln:5 writes Count := 1", story)

    def test_only_a_schedule_that_needs_it_has_format_2(self):
        plain = "program P; const N = 0; begin write(1 / N) end."
        for flags, wanted in ([], 1), (["-I", "."], 1), (["-D", "N=0"], 2):
            self.peal("verify", self.program(plain), "--save", "s.json", *flags, status=1)
            saved = json.loads((self.folder / "s.json").read_text())
            self.assertEqual((saved["format"], "units" in saved), (wanted, wanted == 2))

    def test_a_damaged_schedule(self):
        saved = json.loads((HERE / "schedule_format_2.json").read_text())
        (unit,) = saved["units"]
        for change, status, phrase in [
            ({"units": {}}, USAGE, "units must be a list"),
            ({"units": [{**unit, "source": 1}]}, USAGE, "units[0].source must be a string"),
            ({"units": []}, USAGE, "].unit must be one of the units"),
            ({"units": [], "turns": []}, COMPILE_ERROR, "no copy of it was saved"),
            ({"definitions": [{"name": "N"}]}, USAGE, "definitions[0].value is missing"),
            ({"definitions": [{"name": "Nope", "value": "1"}]}, COMPILE_ERROR, "Nope"),
        ]:
            with self.subTest(phrase):
                text = json.dumps({**saved, **change})
                self.assertIn(phrase, self.peal("replay", "-", text=text, status=status)[1])

    def test_replay_follows_an_edit_of_a_unit(self):
        self.save()
        edited = "replay", "s.json", "--source", "tally.cln", "-I", "my lib"
        self.program(COUNTERS.replace("begin", "begin { it's\n moved } // don't\n"),
                     "my lib/counters.cln")
        self.program("unit First; end.", "first.cln")
        self.program(TALLY.replace("uses", "uses First,"), "tally.cln")
        self.assertRegex(self.peal(*edited, status=RACE)[1],
                         "(?s)^The schedule fits tally.cln to its end.\n"
                         "The recorded race shows again:.*at my lib/counters.cln:7 ")
        self.program(MENDED, "my lib/counters.cln")
        self.assertEqual(self.peal(*edited)[0], "2\n")
        self.assertEqual(self.peal(*edited, "-D", "Adders=3")[0], "3\n")

    def test_replay_says_when_it_falls_back_on_a_saved_unit(self):
        self.save()
        self.assertRegex(self.peal("replay", "s.json", "--source", "tally.cln", status=RACE)[1],
                         "^peal: warning: using the schedule's copy of my lib/counters.cln: .*-I")
        (self.folder / "counters.cln").mkdir()
        self.peal("replay", "s.json", "--source", "tally.cln", status=COMPILE_ERROR)

    def test_the_edited_file_may_be_the_unit(self):
        self.save()
        self.delete_sources()
        mended = self.program(MENDED, "new/Counters.cln")
        self.assertIn("race does not show", self.peal("replay", "s.json", "--source", mended)[1])

    def test_a_race_in_a_unit_that_is_gone_is_not_the_same(self):
        self.save()
        self.program(COUNTERS.replace("Counters", "Others"), "others.cln")
        self.program(TALLY.replace("Counters", "Others"), "tally.cln")
        self.assertIn("does not show, but this does",
                      self.peal("replay", "s.json", "--source", "tally.cln", status=RACE)[1])

    def test_shards_need_the_same_units_but_not_the_same_paths(self):
        def shard(seeds, folder):
            return self.peal("stress", "tally.cln", "-DAdders=2", "-I", folder, "--seeds", seeds,
                             "--json", status=None)[0]
        self.program(COUNTERS.replace("\n    ", "\r\n").lstrip().encode(), "moved/counters.cln")
        self.program(MENDED, "mended/counters.cln")
        first, merge = shard("1..10", "my lib"), ("stress", "--merge", "-")
        self.assertRegex(self.peal(*merge, text=first + shard("11..20", "moved"), status=RACE)[1],
                         r"(?s)counters.cln:5 +writes Count.* in 20 runs")
        self.assertIn("or a unit does",
                      self.peal(*merge, text=first + shard("11..20", "mended"), status=USAGE)[1])

    def test_an_executable_carries_them(self):
        self.program(MENDED, "my lib/counters.cln")
        self.peal("build", "tally.cln", *self.FLAGS)
        self.delete_sources()
        for flags in [], ["--seed", "1"]:
            self.assertEqual(subprocess.check_output([self.folder / "tally", *flags],
                                                     cwd=self.folder, timeout=DEADLINE), b"2\n")

    @unittest.skipIf(SANITIZED or not shutil.which("clang"), "needs clang and a plain build")
    def test_so_does_one_for_the_sanitizer(self):
        process = self.start("stress", "--tsan", "tally.cln", *self.FLAGS)
        message = process.communicate(timeout=DEADLINE)[1].decode()
        self.assertEqual(process.returncode, RACE, message)
        self.assertIn("my lib/counters.cln:5: data race on Count", message)

    def test_cached_native_code_is_not_that_of_an_older_unit(self):
        main = self.program("program P; uses Step; var I, S; "
                            "begin for I := 1 to 1000 do S := S + By; write(S) end.")
        for step in 2, 3:
            self.program(f"unit Step; const By = {step}; end.", "step.cln")
            self.assertEqual(self.peal(main, "--engine", "native")[0], f"{step}000")

    def test_no_output_overwrites_a_unit(self):
        self.save()
        os.link(self.folder / "my lib/counters.cln", self.folder / "out")
        text = (self.folder / "out").read_text()
        for words in ("run --trace", "stress --save", "verify --save", "build -o",
                      "build --emit-c -o", "compare --svg"):
            with self.subTest(words):
                self.assertIn("unit", self.peal(*words.split(), "out", "tally.cln", *self.FLAGS,
                                                status=USAGE)[1])
        for flags in [], ["--source", "tally.cln", *self.FLAGS]:
            self.peal("replay", "s.json", "--trace", "out", *flags, status=USAGE)
        self.assertEqual((self.folder / "out").read_text(), text)
