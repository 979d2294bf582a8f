"""The native engine, its cache, and peal build."""
import os
import shutil
import signal
import subprocess
import unittest
from concurrent.futures import ThreadPoolExecutor

from harness import (DEADLINE, HELLO, PEAL, RUN_TIME_ERROR, SANITIZED, USAGE, PealTest, environment)

SUM = """
    program Sum;
    var K, Total;
    begin for K := 1 to 1000 do Total := Total + K * K mod 7; writeln(Total) end."""
SUM_OUTPUT = f"{sum(k * k % 7 for k in range(1, 1001))}\n"

# Computes, deep in calls and in the middle of a loop, until it reads a number.
UNTIL_TOLD = """
    program Busy;
    var Over;
    function Spin(Depth);
      var Rounds, Thrice;
    begin
      if Depth > 0 then Spin := Spin(Depth - 1) + Depth
      else while Over = 0 do
        begin Rounds := Rounds + 1; Thrice := Thrice + 3; assert(Thrice = 3 * Rounds) end
    end;
    procedure Worker; begin writeln(Spin(100)) end;
    procedure Reader; begin read(Over) end;
    begin cobegin Worker; Worker; Reader coend end."""

HOSTILE_NAME = "-o \"q\" \\ *%s%n ??) '$(x)'\n#error.cln"
HOSTILE_TEXT = "\"); */ /* \\ %s%n ??/ é \\"


class NativeTest(PealTest):
    def setUp(self):
        super().setUp()
        self.cache = self.folder / "cache" / "peal"

    def settings(self, **changes):
        return environment(**{"XDG_CACHE_HOME": str(self.cache.parent), **changes})

    def native(self, *arguments, status=0, **changes):
        return self.peal("run", "--engine", "native", *arguments, status=status,
                         env=self.settings(**changes))

    def engine_of(self, file, **changes):
        out, err = self.peal(file, "--stats", env=self.settings(**changes))
        self.assertEqual(out, SUM_OUTPUT)
        return err.split()[1]

    def entries(self):
        return sorted(self.cache.glob("*"))

    def script(self, name, text):
        path = self.folder / name
        path.write_text("#!/bin/sh\n" + text)
        path.chmod(0o755)
        return str(path)


class EngineTest(NativeTest):
    def test_a_short_program_starts_no_compiler(self):
        compiler = self.script("cc", f"touch {self.folder}/started")
        self.assertEqual(self.engine_of(self.program(SUM), CC=compiler), "interp")
        self.assertFalse((self.folder / "started").exists())

    def test_running_processes_move_over(self):
        process = self.start(self.program(UNTIL_TOLD), "--stats", "--workers", "2",
                             env=self.settings())
        threads = f"/proc/{process.pid}/task"
        self.wait_until(lambda: list(self.cache.glob("*.so")), "the compiled program")
        self.wait_until(lambda: not list(self.cache.glob("peal-work*")), "the compiler's end")
        self.wait_until(lambda: len(os.listdir(threads)) <= 4 + SANITIZED, "its thread's end")
        out, err = self.finish(process, "1\n")
        self.assertEqual(out, "5050\n5050\n")
        self.assertRegex(err, r"engine +native")

    def test_exit_leaves_no_compiler_and_no_files(self):
        mark = self.folder / "pid"
        compiler = self.script("cc", f"sleep 600 & echo $! >{mark}.new; mv {mark}.new {mark}; wait")
        for ending in "input", "signal":
            process = self.start(self.program(UNTIL_TOLD), env=self.settings(CC=compiler))
            self.wait_until(mark.exists, "the compiler")
            if ending == "signal":
                process.send_signal(signal.SIGINT)
            self.finish(process, "1\n", status=None)
            self.assertEqual(self.entries(), [])
            self.wait_until(lambda: self.is_gone(int(mark.read_text())), "the compiler's end")
            mark.unlink()

    @staticmethod
    def is_gone(pid):
        try:
            with open(f"/proc/{pid}/stat") as status:
                return status.read().rpartition(")")[2].split()[0] == "Z"
        except OSError:
            return True

    def test_without_a_compiler(self):
        file = self.program(SUM)
        self.assertEqual(self.engine_of(file, CC="/no/such/cc"), "interp")
        self.assertIn("no C compiler '/no/such/cc'",
                      self.native(file, status=USAGE, CC="/no/such/cc")[1])

    def test_a_failing_compiler_is_quoted(self):
        compiler = self.script("cc", "echo it is broken >&2; exit 1")
        self.assertIn("it is broken", self.native(self.program(SUM), status=USAGE, CC=compiler)[1])

    @unittest.skipIf(SANITIZED, "needs the build's own compiler")
    def test_cc_may_have_flags(self):
        self.assertEqual(self.native(self.program(SUM), CC="cc -DUNUSED=1"), (SUM_OUTPUT, ""))

    def test_without_a_path(self):
        settings = environment(XDG_CACHE_HOME=str(self.folder))
        del settings["PATH"]
        self.assertEqual(self.peal(self.program(SUM), "--engine", "native", env=settings),
                         (SUM_OUTPUT, ""))

    def test_without_a_cache(self):
        (self.folder / "cache").write_text("not a folder")
        out, err = self.native(self.program(SUM))
        self.assertEqual(out, SUM_OUTPUT)
        self.assertIn("no cache", err)

    def test_recursion_ends_at_the_same_depth(self):
        file = self.program("""
            program Endless;
            function Down(N); var A[1:9]; begin A[1] := N * 2 / 2; Down := Down(A[1] + 1) + 1 end;
            begin writeln(Down(0)) end.""")
        flags = file, "--memory", "16"
        interpreted = self.peal(*flags, "--engine", "interp", status=RUN_TIME_ERROR)
        self.assertIn("stack overflow", interpreted[1])
        self.assertEqual(self.native(*flags, status=RUN_TIME_ERROR), interpreted)

    def test_users_text_stays_text(self):
        file = self.program(f"""
            program Text;
            var K;
            begin for K := 1 to 1 do writeln('{HOSTILE_TEXT}', K * K + K); (* \\
              ??/
              *) assert(K = 0)
            end.""", HOSTILE_NAME)
        expected = self.peal("run", "--engine", "interp", "--", file, status=RUN_TIME_ERROR)
        self.assertEqual(expected[0], HOSTILE_TEXT + "2\n")
        self.assertEqual(self.native("--", file, status=RUN_TIME_ERROR), expected)
        self.peal("build", "-o", "-@ out\n", "--", file)
        built = subprocess.run([self.folder / "-@ out\n"], capture_output=True, timeout=DEADLINE)
        self.assertEqual((built.stdout.decode(), built.stderr.decode()), expected)


class CacheTest(NativeTest):
    def test_auto_uses_what_is_cached_for_this_program_and_these_flags(self):
        file = self.program(SUM)
        self.native(file)
        self.assertEqual(self.engine_of(file), "native")
        self.assertIn("interp", self.peal(file, "--stats", "--race-free", env=self.settings())[1])
        self.assertEqual(self.engine_of(file, CC=self.script("other", "exit 1")), "interp")
        self.assertEqual(self.engine_of(self.program(SUM + " (* changed *)")), "interp")

    def test_a_doubtful_file_is_never_loaded(self):
        file = self.program(SUM)
        self.native(file)
        [entry] = self.entries()
        whole = entry.read_bytes()
        spoilers = {
            "truncated": lambda: entry.write_bytes(whole[:len(whole) // 2]),
            "altered": lambda: entry.write_bytes(
                whole[:-99] + bytes([whole[-99] ^ 1]) + whole[-98:]),
            "writable": lambda: entry.chmod(0o777),
            "in a writable folder": lambda: self.cache.chmod(0o777),
        }
        if os.geteuid() == 0:
            spoilers["another user's"] = lambda: os.chown(entry, 12345, -1)
        for name, spoil in spoilers.items():
            with self.subTest(name):
                spoil()
                self.assertEqual(self.engine_of(file), "interp")
                self.cache.chmod(0o700)
                os.chown(entry, os.geteuid(), -1)
                entry.chmod(0o700)
                entry.write_bytes(whole)
                self.assertEqual(self.engine_of(file), "native")

    def test_the_least_recently_used_make_room(self):
        self.cache.mkdir(parents=True, mode=0o700)
        old = [self.cache / f"{number:032x}.so" for number in range(3)]
        for age, path in enumerate(old):
            path.write_bytes(bytes(400000))
            os.utime(path, (1000 - age, 1000 - age))
        self.native(self.program(SUM), PEAL_CACHE_MB="1")
        self.assertEqual([path.exists() for path in old], [True, True, False])
        self.assertEqual(len(self.entries()), 3)

    def test_concurrent_runs_share_one_entry(self):
        file = self.program(SUM)
        with ThreadPoolExecutor(4) as pool:
            self.assertEqual(set(pool.map(lambda _: self.native(file), range(4))),
                             {(SUM_OUTPUT, "")})
        self.assertEqual(len(self.entries()), 1)


class BuildTest(NativeTest):
    def test_the_executable_stands_alone(self):
        copy = shutil.copy(PEAL, self.folder / "peal")
        file = self.program("""
            program Race;
            var X, K;
            procedure Add(Id); begin X := X + 1; write(Id) end;
            begin cobegin for K := 1 to 5 do Add(K) coend; writeln(' ', X, ' ', workers) end.""")
        expected = self.peal(file, "--seed", "7")[0]
        subprocess.run([copy, "build", file], cwd=self.folder, check=True, timeout=DEADLINE)
        os.unlink(copy)
        os.unlink(self.folder / file)

        def run(*flags):
            return subprocess.run([self.folder / "p", *flags], env={}, capture_output=True,
                                  text=True, timeout=DEADLINE)
        self.assertEqual(run("--seed", "7").stdout, expected)
        self.assertRegex(run("--workers", "3").stdout, r"^[1-5]{5} [1-5] 3\n$")
        self.assertRegex(run("--stats").stderr, r"engine +native")
        self.assertIn("--workers", run("--help").stdout)
        self.assertEqual(run("extra").returncode, USAGE)

    def test_a_signal_leaves_no_compiler_and_no_files(self):
        mark, scratch = self.folder / "pid", self.folder / "tmp"
        scratch.mkdir()
        compiler = self.script("cc", f"echo $$ >{mark}.new; mv {mark}.new {mark}; exec sleep 600")
        process = self.start("build", self.program(SUM),
                             env=self.settings(CC=compiler, TMPDIR=str(scratch)))
        self.wait_until(mark.exists, "the compiler")
        process.terminate()
        self.assertEqual(self.finish(process, status=-signal.SIGTERM), ("", ""))
        self.assertEqual(list(scratch.iterdir()), [])
        self.assertFalse(os.path.exists(f"/proc/{int(mark.read_text())}"))

    def test_a_compiler_is_seen_to_fail_where_sigchld_was_ignored(self):
        self.peal("build", self.program(SUM), status=USAGE,
                  env=self.settings(CC=self.script("cc", "exit 1")),
                  preexec_fn=lambda: signal.signal(signal.SIGCHLD, signal.SIG_IGN))

    def test_emit_c_names_the_programs_lines(self):
        out, _ = self.peal("build", "--emit-c", self.program(SUM))
        self.assertIn('#line 1 "p.cln"', out)
        self.assertRegex(out, r"#line 3\n.*Total_")

    def test_a_monitor_call_is_brief_only_if_each_round_must_stop(self):
        for last, is_brief in ("C.qwait", True), ("if K < 0 then C.qwait", False):
            out, _ = self.peal("build", "--emit-c", self.program(f"""
                program Long;
                monitor M; var K; condition C;
                  procedure *P; begin while K < 1000000000 do begin K := K + 1; {last} end end;
                begin end;
                begin M.P end."""))
            self.assertEqual("!enter(n, " not in out, is_brief)

    def test_the_source_is_never_overwritten(self):
        file = self.program(HELLO, "p.txt")
        for flags in [], ["--emit-c"]:
            self.assertIn("own source",
                          self.peal("build", file, "-o", file, *flags, status=USAGE)[1])
        self.assertEqual((self.folder / file).read_text(), HELLO)
