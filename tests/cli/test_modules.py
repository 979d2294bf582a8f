"""Large programs in native code: cut into sections, and compiled and kept a module at a time."""
import os
import re
import signal
import subprocess
import unittest

from harness import DEADLINE, RUN_TIME_ERROR, SANITIZED
from test_native import NativeTest

WAIT_NOTE = "note: compiling p.cln to native code, which takes a while\n"
NAMES = [f"V{number}" for number in range(12)]


def stirring(count):
    """So many lines, each of which needs the ones before it."""
    return "\n".join(f"{NAMES[line % 12]} := ({NAMES[(line + 11) % 12]} * {line + 2} + "
                     f"{NAMES[line * 5 % 12]} + 1) mod 1009;" for line in range(count))


def with_routine(body, main):
    return (f"program Long; var Over;\nfunction Long(Depth, var Total); var J, {', '.join(NAMES)};"
            f"\nbegin\n{body}\nLong := {' + '.join(NAMES)}\nend;\n{main}")


# Jumps into other sections, both ways; recursion and an early return from the middle.
TANGLED = with_routine(f"""
    for J := 1 to 3 do
    begin
      {stirring(70)}
      if (Depth > 0) and (J = 2) then V3 := V3 + Long(Depth - 1, Total);
      if odd(V1) then begin {stirring(110)} end else Total := Total + V2
    end;""", """var Total, K;
    begin for K := 1 to 40 do Total := Long(K * 3, Total) + Total; writeln(Total) end.""")

# Two loops, far apart in one routine, each of which runs until it is told.
TWO_PHASES = with_routine(f"""
    {stirring(150)}
    while Over < 1 do J := (J + 1) mod 111111;
    {stirring(150)}
    while Over < 2 do J := (J + 1) mod 222222;""", """var Total;
    procedure Worker; begin writeln(Long(0, Total)) end;
    procedure Reader; begin readln(Over); readln(Over) end;
    begin cobegin Worker; Reader coend end.""")

# Base cases of every sort, in processes whose order of finishing shows what each has paid.
RECURSIONS = """
    program Recursions;
    var Id;
    function Fib(K); begin if K < 2 then Fib := K else Fib := Fib(K - 1) + Fib(K - 2) end;
    function Halve(X: real; K): real;
    begin X := X / 2; K := K - 1; if K = 0 then Halve := X else Halve := Halve(X + K, K) end;
    procedure Count(K, var Seen);
    begin if K = 0 then Seen := Seen + 1 else begin Count(K - 1, Seen); Count(K - 1, Seen) end end;
    function Named(K);
      function Less; begin Less := K - 1 end;
    begin K := K - 1; if K < 1 then Named := K else Named := Named(Less) + Named(K) end;
    function Spread(K, Low, High); var J, Sum;
    begin
      if K > 0 then for J := Low to High do Sum := Sum + J + Spread(K - 1, 1, 3);
      Spread := Sum
    end;
    function Grow(K, X); begin if K = 0 then Grow := X * X else Grow := Grow(K - 1, 2 * X) end;
    procedure Job(Id); var Seen;
    begin
      writeln(Id, ' ', Fib(19 + Id)); writeln(Id, ' ', Halve(1, 3000 * Id):9:5);
      Count(13 + Id, Seen); writeln(Id, ' ', Seen);
      writeln(Id, ' ', Named(18 + Id)); writeln(Id, ' ', Spread(8, Id, 5))
    end;
    begin cobegin for Id := 1 to 3 do Job(Id) coend; writeln(Grow(9, 1), Grow(40, 1)) end."""


class ModuleTest(NativeTest):
    def interpreted(self, *arguments, **options):
        return self.peal("run", "--engine", "interp", *arguments, **options)

    def modules(self):
        return sorted(self.cache.glob("*.so"))

    def recording_compiler(self):
        """Keeps each file that it is given, in `sources`."""
        (self.folder / "sources").mkdir()
        return self.script("cc", f'for source; do :; done; cp "$source" {self.folder}/sources/$$\n'
                                 'exec cc "$@"')

    def sources(self):
        return [path.read_text() for path in (self.folder / "sources").iterdir()]


class CallTest(ModuleTest):
    def test_every_form_of_a_routine_computes_and_pays_alike(self):
        file = self.program(RECURSIONS)
        for seed in range(4):
            flags = file, "--seed", seed
            expected = self.interpreted(*flags, status=RUN_TIME_ERROR)
            self.assertIn("overflow", expected[1])
            self.assertEqual(self.native(*flags, status=RUN_TIME_ERROR), expected)
        out, err = self.native(file, status=RUN_TIME_ERROR)
        self.assertEqual((sorted(out.splitlines()), err),
                         (sorted(expected[0].splitlines()), expected[1]))


class SectionTest(ModuleTest):
    def test_any_modules_may_be_missing(self):
        file = self.program(TANGLED)
        for flags in [], ["--seed", "3"]:
            expected = self.interpreted(file, *flags)
            self.assertEqual(self.native(file, *flags), expected)
            modules = self.modules()
            self.assertGreater(len(modules), 2)
            for module in modules:
                module.rename(self.folder / "aside")
                self.assertEqual(self.peal(file, *flags, env=self.settings()), expected)
                (self.folder / "aside").rename(module)
            for module in self.modules():
                module.unlink()

    def test_a_built_program_agrees(self):
        file = self.program(TANGLED)
        self.peal("build", file)
        built = subprocess.run([self.folder / "p"], capture_output=True, text=True,
                               timeout=DEADLINE)
        self.assertEqual((built.stdout, built.stderr), self.interpreted(file))

    def test_dumps_and_faults_see_what_earlier_sections_wrote(self):
        file = self.program(with_routine(
            f"J := 77; {stirring(70)} if Depth > 0 then V0 := Long(0, Total); {stirring(70)}"
            "stackdump; assert(J + V1 = Depth);", "begin writeln(Long(1, Over)) end."))
        expected = self.interpreted(file, status=RUN_TIME_ERROR)
        self.assertIn("77", expected[1])
        self.assertEqual(self.native(file, status=RUN_TIME_ERROR), expected)

    def test_a_long_routine_overflows_at_the_same_depth(self):
        file = self.program(with_routine(
            f"if Depth < 0 then begin {stirring(140)} end; V0 := Long(Depth + 1, Total);",
            "begin writeln(Long(0, Over)) end."))
        flags = file, "--memory", "16"
        expected = self.interpreted(*flags, status=RUN_TIME_ERROR)
        self.assertIn("stack overflow", expected[1])
        self.assertEqual(self.native(*flags, status=RUN_TIME_ERROR), expected)

    def test_a_choice_too_wide_for_one_section(self):
        arms = ["X := X / 2 + K", "Total := (Total * 3 + Sum) mod 1009", "Sum := Sum + trunc(X)",
                "Bump(Sum)", "if odd(Sum) then writeln(Sum)", "Sum := Sum div (1997 - K)",
                "for J := 1 to 2 do Sum := Sum + J"]
        file = self.program(f"""
            program Wide; var Total;
            procedure Bump(var N); begin N := N + 1 end;
            procedure Run(var Total); var J, K, Sum; X: real;
            begin
              for K := 1 to 2000 do case K * 13 mod 210 of
                {'; '.join(f'{arm}: {arms[arm % 7]}' for arm in range(210))}
              end
            end;
            begin Run(Total) end.""")
        expected = self.interpreted(file, status=RUN_TIME_ERROR)
        self.assertIn("division", expected[1])
        self.assertEqual(self.native(file, status=RUN_TIME_ERROR), expected)

    def test_deeply_nested_loops(self):
        counters = [f"K{level}" for level in range(60)]
        file = self.program(
            f"program Nest; var Sum, {', '.join(counters)}; begin\n"
            + "".join(f"for {counter} := 1 to {1 + (level % 6 == 0)} do begin\n"
                      for level, counter in enumerate(counters))
            + "".join(f"Sum := (Sum * 3 + {counter}) mod 100003 end;\n"
                      for counter in reversed(counters)) + "writeln(Sum) end.")
        self.assertEqual(self.native(file), self.interpreted(file))

    def test_no_routine_is_left_out_and_no_function_grows_with_it(self):
        def functions(lines):
            names = [f"W{number}" for number in range(lines)]
            text, _ = self.peal("build", "--emit-c", self.program(
                f"(*$W-*) program Wide; var {', '.join(names)}; begin read(W0);\n"
                + "".join(f"{after} := {before} * 3 mod 7 + 1; if {after} > 9 then writeln;\n"
                          for before, after in zip(names, names[1:]))
                + "".join(f"W0 := W0 + {name};\n" for name in names) + "writeln(W0) end."))
            self.assertRegex(text, f"W{lines - 1}_[0-9]+ = ")
            return [len(body) for body in re.findall(r"^static NativeResult \w+_cln.*?^}", text,
                                                     re.S | re.M)]
        few, many = functions(500), functions(5000)
        self.assertLess(max(many), 1.5 * max(few))
        self.assertLess(sum(many), 15 * sum(few))

    def test_a_routine_with_very_many_parameters(self):
        names = [f"P{number}" for number in range(130)]
        file = self.program(f"""
            program Many; var K, Sum;
            function F({', '.join(names)}); begin F := P0 * P129 + P64 end;
            begin for K := 1 to 9 do Sum := Sum + F({'K, ' * 129}2); writeln(Sum) end.""")
        self.assertEqual(self.native(file), ("135\n", ""))


@unittest.skipIf(SANITIZED, "needs the build's own compiler")
class KeepingTest(ModuleTest):
    def test_what_is_hot_is_compiled_and_outlives_a_killed_run(self):
        file, compiler = self.program(TWO_PHASES), self.recording_compiler()
        process = self.start(file, env=self.settings(CC=compiler))
        self.wait_until(self.modules, "the first loop's module")
        [first] = self.sources()
        self.assertIn("mod 111111", first)
        process.stdin.write(b"1\n")
        self.wait_until(lambda: len(self.modules()) == 2, "the second loop's module")
        process.kill()
        self.finish(process, status=-signal.SIGKILL)
        self.assertEqual(["mod 222222" in text for text in self.sources() if text != first], [True])

        expected = self.interpreted(file, text="1\n2\n")[0]
        out, err = self.peal(file, "--stats", text="1\n2\n", env=self.settings(CC=compiler))
        self.assertEqual(out, expected)
        self.assertRegex(err, r"engine +native")
        self.assertEqual(self.peal(file, "--engine", "native", text="1\n2\n",
                                   env=self.settings(CC=compiler))[0], expected)
        self.assertGreater(len(self.modules()), 4)
        self.assertEqual(len(self.sources()), len(self.modules()))

    def test_only_a_damaged_module_is_compiled_again(self):
        file, compiler = self.program(TANGLED), self.recording_compiler()
        expected = self.native(file, CC=compiler)
        first, second, third, *_ = modules = self.modules()
        os.truncate(first, 5000)
        second.write_bytes(third.read_bytes())  # sound, but another module
        self.assertEqual(self.peal(file, env=self.settings(CC=compiler)), expected)
        self.assertEqual(self.native(file, CC=compiler), expected)
        self.assertEqual(self.modules(), modules)
        self.assertNotEqual(second.read_bytes(), third.read_bytes())
        self.assertEqual(len(set(self.sources())), len(modules))


class NoteTest(ModuleTest):
    def test_a_long_wait_is_announced_before_it_starts(self):
        file = self.program(with_routine(stirring(2000), "begin writeln(Long(0, Over)) end."))
        settings = self.settings(CC=self.script("cc", "exec sleep 600"))
        for command in (["run", "--engine", "native"], ["build"], ["compare"],
                        ["stress", "--tsan"])[:3 if SANITIZED else 4]:
            with self.subTest(command):
                process = self.start(*command, file, env=settings)
                self.read_until(process.stderr, WAIT_NOTE)
                process.terminate()
                self.finish(process, status=None)
