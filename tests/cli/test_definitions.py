"""-D NAME=VALUE, on every command."""
import json
import os
import subprocess

from harness import COMPILE_ERROR, DEADLINE, PEAL, RUN_TIME_ERROR, USAGE, PealTest, environment

SIZED = """
    program P; const N = 2; Twice = 2 * N; var A[1:Twice];
    begin write(high(A)); assert(N <> 3) end."""
TYPED = """
    program P;
    type Colour = (Red, Green);
    const I = 1; R = 0.5; B = false; Light = Red; C = 'c'; S = 'text';
    begin write(I, ' ', R, ' ', B, ' ', Light, ' ', C, ' ', S) end."""
COMMANDS = ["run"], ["check"], ["build"], ["stress"], ["stress", "--tsan"], ["verify"], ["compare"]


class Definitions(PealTest):
    def test_every_spelling_and_the_last_counts(self):
        file = self.program(SIZED)
        for words in (["-D", "N=5"], ["-DN=5"], ["--define", "n=5"], ["--define=N=5"],
                      ["-D", "N = 5"], ["-DN=1", "-Dn=5"], ["-DTwice=10", "-DN=1"]):
            with self.subTest(words):
                self.assertEqual(self.peal(*words, file)[0], "10")
                self.assertEqual(self.peal("run", file, *words)[0], "10")

    def test_values_of_each_type(self):
        file = self.program(TYPED)
        for words, output in [
            ("I=-9223372036854775808 R=2 B=TRUE", "-9223372036854775808 2.0 1 Red c text"),
            ("I=+7 R=-1e-3 Light=green C=7 S=a=b", "7 -0.001 0 Green 7 a=b"),
            ("C='''' S='it''s'", "1 0.5 0 Red ' it's"),
            ("S=", "1 0.5 0 Red c "),
            ("S=café", "1 0.5 0 Red c café"),
        ]:
            with self.subTest(words):
                self.assertEqual(self.peal(file, *(f"-D{each}" for each in words.split()))[0],
                                 output)

    def test_a_value_that_does_not_suit(self):
        file = self.program(TYPED)
        for word in ("I=", "I=1.5", "I=1,000", "I=1 000", "I=ten", "I=9223372036854775808",
                     "I=1; J = 2", "I=0x10", "R=1,5", "B=2", "Light=Blue", "Light=true"):
            with self.subTest(word):
                output, message = self.peal(file, "-D", word, status=USAGE)
                self.assertEqual(output, "")
                self.assertRegex(message, rf"^peal: p\.cln: .*\b{word.split('=')[0]}\b.*\n$")

    def test_a_malformed_one(self):
        for word in "N", "=3", "", "N M=3", "N:3":
            self.assertIn(f"-D takes NAME=VALUE, such as N=10, not '{word}'",
                          self.peal("run", "-D", word, "p.cln", status=USAGE)[1])
        self.assertIn("-D needs a value", self.peal("run", "p.cln", "-D", status=USAGE)[1])
        self.assertIn("-I takes a folder", self.peal("run", "p.cln", "-I", "", status=USAGE)[1])

    def test_only_a_constant_of_the_main_block_can_be_defined(self):
        self.program("unit U; const InUnit = 1; end.", "u.cln")
        file = self.program("program P; uses U; var V; procedure Q; const Inner = 1; begin end; "
                            "begin end.")
        for name in "InUnit", "V", "Inner", "maxint", "\x1b[31m":
            message = self.peal(file, f"-D{name}=2", status=USAGE)[1]
            self.assertIn(name.replace("\x1b", "\\x1B"), message)

    def test_an_unknown_name_is_a_usage_error_for_every_command(self):
        for command in COMMANDS:
            with self.subTest(command):
                self.assertIn("Nope", self.peal(*command, self.program(SIZED), "-DNope=1",
                                                status=USAGE)[1])

    def test_check_takes_each_file_by_itself(self):
        files = self.program("program Q; begin end.", "q.cln"), self.program(SIZED)
        report = json.loads(self.peal("check", "--json", "-DN=4", *files, status=USAGE)[0])
        self.assertEqual([each["result"] for each in report["files"]], ["unchecked", "passed"])
        self.assertIn("p.cln:1:", self.peal("check", "-DN=-1", files[1], status=COMPILE_ERROR)[1])

    def test_searches_and_timings_take_it(self):
        file = self.program(SIZED)
        for command in ["stress", "--runs", 1], ["verify"]:
            for value, status in ("4", 0), ("3", RUN_TIME_ERROR):
                report = json.loads(self.peal(*command, file, f"-DN={value}", "--json",
                                              status=status)[0])
                self.assertEqual(report["definitions"], [{"name": "N", "value": value}])
        self.peal("compare", file, "-DN=3", "--engine=interp", "--runs=1", status=RUN_TIME_ERROR)

    def test_cached_native_code_is_not_that_of_another_value(self):
        file = self.program("program P; const By = 1; var I, S; "
                            "begin for I := 1 to 1000 do S := S + By; write(S) end.")
        for step in 2, 3:
            self.assertEqual(self.peal(file, "--engine=native", f"-DBy={step}")[0], f"{step}000")

    def test_any_bytes_reach_the_command_the_schedule_and_the_executable(self):
        value = b"it's $HOME \"??/\\ \xff\xc3\xa9"
        (self.folder / "a lib").mkdir()
        self.program("unit U; end.", "a lib/u.cln")
        file = self.program("program P; uses U; const S = ''; begin write(S); assert(false) end.")
        flags = file, "-D", os.fsdecode(b"S=" + value), "-I", "a lib"
        report = self.peal("stress", *flags, "--runs=1", "--json", "--save=s.json", status=1)[0]
        self.peal("build", *flags)
        path = os.path.dirname(PEAL) + os.pathsep + os.environ["PATH"]
        for command in (bytes.fromhex(json.loads(report)["hazards"][0]["command_hex"]),
                        "peal replay s.json", "./p"):
            done = subprocess.run(command, shell=True, cwd=self.folder, capture_output=True,
                                  env=environment(PATH=path), timeout=DEADLINE)
            self.assertEqual((done.returncode, done.stdout), (RUN_TIME_ERROR, value))

    def test_shards_need_the_same_definitions(self):
        def shard(seed, *flags):
            return self.peal("stress", self.program(SIZED), "--seeds", f"{seed}..{seed}", "--json",
                             *flags)[0]
        first, merge = shard(1, "-DN=4"), ("stress", "--merge", "-")
        for flags in [], ["-DN=4", "-I", "."]:
            merged = self.peal(*merge, *flags, "--json", text=first + shard(2, "-DN=4"))[0]
            self.assert_has(json.loads(merged),
                            {"runs": 2, "definitions": [{"name": "N", "value": "4"}]})
        for other in shard(2, "-DN=5"), shard(2):
            self.assertIn("its definitions (-D) differ from those of the first report",
                          self.peal(*merge, text=first + other, status=USAGE)[1])
        self.assertIn("differ from those of the command line",
                      self.peal(*merge, "-DN=5", text=first, status=USAGE)[1])

    def test_replay_takes_it_only_for_an_edit(self):
        file = self.program(SIZED)
        self.peal("verify", file, "-DN=3", "--save", "s.json", status=RUN_TIME_ERROR)
        self.assertIn("need --source", self.peal("replay", "s.json", "-DN=4", status=USAGE)[1])
        edited = "replay", "s.json", "--source", file
        self.assertEqual(self.peal(*edited, status=RUN_TIME_ERROR)[0], "6")
        self.assertEqual(self.peal(*edited, "-DN=4")[0], "8")
        self.program("program P; begin end.")
        self.assertIn("the schedule was saved with -D N=3", self.peal(*edited, status=USAGE)[1])
