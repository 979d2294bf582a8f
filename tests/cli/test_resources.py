"""Limits, statistics, and the use of threads and CPU."""
import itertools
import os
import re
import resource
import signal
import time
import unittest
from pathlib import Path

from harness import MODES, OK, RUN_TIME_ERROR, SANITIZED, PealTest

CROWD = """
    program Crowd;
    var I;
    procedure P; begin end;
    begin writeln('so far'); cobegin for I := 1 to {count} do P coend; cobegin P coend end."""

BOMB = """
    program Bomb;
    procedure Fork; begin cobegin Fork; Fork coend end;
    begin writeln('so far'); Fork end."""


class LimitTest(PealTest):
    def assert_fails(self, source, phrase, *flags, **options):
        file = self.program(source)
        for mode in MODES:
            with self.subTest(mode):
                out, err = self.peal(file, *flags, *mode, status=RUN_TIME_ERROR, **options)
                self.assertEqual(out, "so far\n")
                self.assertIn(phrase, err)

    def test_both_sides_of_the_process_limit(self):
        for mode in MODES:
            self.peal(self.program(CROWD.format(count=1000)), "--max-processes", 1000, *mode)
        self.assert_fails(CROWD.format(count=1001), "too many processes", "--max-processes", 1000)

    def test_only_live_processes_count(self):
        file = self.program("""
            program Serial;
            var K;
            procedure P; begin end;
            begin for K := 1 to 5000 do cobegin P; P; P coend end.""")
        for mode in MODES:
            self.peal(file, "--max-processes", 3, *mode, status=OK)

    def test_a_process_that_is_seen_to_have_ended_counts_no_more(self):
        """Deep has a long stack to free, while Last hurries their parent on."""
        file = self.program("""
            program Serial;
            var K;
            procedure Deep(N); var Pad[1:1000]; begin if N > 0 then Deep(N - 1); stopme end;
            procedure Last; begin while activeinsystem > 1 do end;
            begin for K := 1 to 100 do cobegin Deep(1000); Last coend end.""")
        self.peal(file, "--max-processes", 2, "--memory", 16, "--workers", 4, status=OK)

    def test_fork_bomb_meets_the_process_limit(self):
        self.assert_fails(BOMB, "too many processes", "--max-processes", 20000)

    def test_fork_bomb_meets_the_memory_limit(self):
        self.assert_fails(BOMB, "out of memory", "--memory", 8)

    def test_endless_launch_meets_the_memory_limit(self):
        self.assert_fails(CROWD.format(count=10 ** 7), "out of memory", "--memory", 8)

    def test_stacks_meet_the_memory_limit(self):
        self.assert_fails("""
            program Deep;
            procedure Down; var Pad[1:100]; begin Down; Pad[1] := 0 end;
            begin writeln('so far'); cobegin Down; Down coend end.""",
                          "stack overflow", "--memory", 8)

    def test_saved_variables_meet_the_memory_limit(self):
        savers = """
            program Savers;
            var I, K;
            monitor M; var X, Big[1:100000]; condition C;
              procedure *Stay;
              begin save({}); if C.qlength < 99 then C.qwait; C.qsignal; restore end;
            begin end;
            procedure Saver; begin M.Stay end;
            begin
              writeln('so far');
              for K := 1 to 20 do cobegin for I := 1 to 100 do Saver coend
            end."""
        self.assert_fails(savers.format("Big"), "out of memory", "--memory", 8)
        for mode in MODES:
            self.peal(self.program(savers.format("X")), "--memory", 8, *mode, status=OK)

    def test_backups_meet_the_memory_limit(self):
        self.assert_fails("""
            program Backups;
            var I, Never;
            procedure Stay; begin wait(Never) end;
            monitor Inner; procedure *Hold; begin Stay end; begin end;
            monitor Outer; var Big[1:100000]; procedure *Call; begin Inner.Hold end; begin end;
            procedure Holder; begin Inner.Hold end;
            procedure Caller; begin while readyinsystem = activeinsystem do switch; Outer.Call end;
            begin writeln('so far'); cobegin Holder; for I := 1 to 50 do Caller coend end.""",
                          "out of memory", "--memory", 8)

    def test_freed_memory_is_not_counted(self):
        file = self.program("""
            program Serial;
            var K;
            procedure P; var A[1:50000]; begin A[1] := 1; switch end;
            begin for K := 1 to 100 do cobegin P; P coend end.""")
        for mode in MODES:
            self.peal(file, "--memory", 16, *mode, status=OK)

    @unittest.skipIf(SANITIZED, "sanitizers cannot run in a limited address space")
    def test_fork_bomb_meets_the_system_limit(self):
        limit = 512 << 20
        self.assert_fails(BOMB, "out of memory",
                          preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (limit, limit)))

    @unittest.skipIf(SANITIZED, "sanitizers cannot run in a limited address space")
    def test_more_workers_than_the_address_space_holds(self):
        file = self.program("""
            program Wide;
            var Lock, Sum, I;
            procedure Add(N); var K;
            begin for K := 1 to 2 do begin wait(Lock); Sum := Sum + N; signal(Lock) end end;
            begin Lock := 1; cobegin for I := 1 to 6 do Add(I) coend; assert(Sum = 42) end.""")
        busy = self.program("""
            program Busy;
            var I;
            procedure Count; var K; begin for K := 1 to 100000 do end;
            begin cobegin for I := 1 to 64 do Count coend end.""", "busy.cln")
        for command in (f"verify {file}", f"stress {file} --runs 500", f"run {busy}",
                        f"compare {busy} --runs 1 --engine interp"):
            for kind, megabytes in itertools.product((resource.RLIMIT_AS, resource.RLIMIT_DATA),
                                                     (120, 200, 293)):
                with self.subTest(command=command, kind=kind, megabytes=megabytes):
                    self.peal(*command.split(), "--workers", 64,
                              preexec_fn=lambda: resource.setrlimit(kind, (megabytes << 20,) * 2))

    def test_recursive_fork_runs_depth_first(self):
        file = self.program("""
            program Wide;
            procedure Tree(N); begin if N > 0 then cobegin Tree(N - 1); Tree(N - 1) coend end;
            begin Tree(17) end.""")
        for workers in 1, 2:
            self.peal(file, "--max-processes", 20000, "--workers", workers, status=OK)


@unittest.skipIf(SANITIZED, "a sanitizer brings its own allocator")
class PeakTest(PealTest):
    @staticmethod
    def kilobytes(process, field):
        status = Path(f"/proc/{process.pid}/status").read_text()
        return int(re.search(rf"{field}:\s*(\d+)", status)[1])

    def test_memory_goes_back_while_the_program_sleeps_or_computes(self):
        processes = [self.start(self.program(f"""
            program Peak;
            var I;
            procedure Sleeper; begin delay(500) end;
            begin cobegin for I := 1 to 1000000 do Sleeper coend; writeln('over'); {rest} end.""",
                                             name), "--workers", 2)
                     for name, rest in [("sleeps.cln", "delay(3600000)"),
                                        ("computes.cln", "repeat I := 1 - I forever")]]
        for process in processes:
            self.read_until(process.stdout, "over")
            peak = self.kilobytes(process, "VmHWM")
            self.wait_until(lambda: self.kilobytes(process, "VmRSS") < peak / 6, "memory go back")


class StatsTest(PealTest):
    def test_counts(self):
        file = self.program("""
            program Counted;
            monitor M; procedure *Visit; begin end; begin end;
            synchroniser S; var K; entry E; begin for K := 1 to 300 do accept E then end;
            procedure P; var K; begin for K := 1 to 150 do begin S.E; M.Visit; M.Visit end end;
            begin cobegin S; P; P coend; writeln('own output') end.""")
        for mode in MODES:
            with self.subTest(mode):
                out, err = self.peal(file, "--stats", *mode)
                self.assertEqual(out, "own output\n")
                self.assertEqual(self.count(err, "processes"), 3)
                self.assertEqual(self.count(err, "rendezvous"), 300)
                self.assertIn(self.count(err, "monitor entries"), (600, 601))  # with the body's
                self.assertGreater(self.count(err, "switches"), 0)
                if mode[1] == "1":
                    self.assertEqual(self.count(err, "steals"), 0)

    def test_hand_overs_and_blocked_time(self):
        file = self.program("""
            program Timed;
            monitor M; condition C;
              procedure *Sleep; begin C.qwait end;
              procedure *Wake; begin C.qsignal end;
            begin end;
            procedure Sleeper; begin M.Sleep end;
            procedure Waker; begin delay(100); M.Wake end;
            procedure Stopper; begin delay(10); stopconcurrency end;
            begin cobegin Sleeper; Waker coend; cobegin Sleeper; Stopper coend end.""")
        err = self.peal(file, "--stats", "--seed", 1)[1]  # so the time is simulated
        self.assertEqual(self.count(err, "hand-overs"), 2)
        self.assertIn(self.count(err, "blocked ms"), (219, 220))

    def test_a_short_monitor_call_is_not_pre_empted_into_a_convoy(self):
        file = self.program("""
            program Crowd;
            var I;
            monitor M; var Sum; procedure *Add; var K; begin for K := 1 to 4 do Sum := Sum + K end;
            begin end;
            procedure Member; begin M.Add end;
            begin cobegin for I := 1 to 20000 do Member coend end.""")
        err = self.peal(file, "--stats", "--workers", 1, "--engine", "interp")[1]
        self.assertEqual(self.count(err, "hand-overs"), 0)

    def test_a_convoy_on_a_condition_dissolves(self):
        """The first holder gives way, so all queue once. Each round would keep that queue up."""
        file = self.program("""
            program Borrowers;
            var I;
            monitor Lock; var Busy; condition Free;
              procedure *Take; begin if Busy = 1 then Free.qwait; Busy := 1 end;
              procedure *Give; begin Busy := 0; Free.qsignal end;
            begin end;
            procedure Borrower(Id); var K;
            begin
              for K := 1 to 100 do
              begin Lock.Take; if K * Id = 1 then while readyinsystem > 1 do switch;
              Lock.Give end
            end;
            begin cobegin for I := 1 to 8 do Borrower(I) coend end.""")
        err = self.peal(file, "--stats", "--workers", 1, "--engine", "interp")[1]
        self.assertIn(self.count(err, "hand-overs"), range(14, 100))

    def test_a_convoy_on_a_semaphore_dissolves(self):
        """The first holder waits until all have queued. The other signal wakes somebody too."""
        file = self.program("""
            program Convoy;
            var Mutex, Note, I;
            procedure Member(Id); var K;
            begin
              for K := 1 to 1000 do
              begin
                wait(Mutex); if K * Id = 1 then while readyinsystem > 1 do switch;
                signal(Mutex); if K < 3 then signal(Note)
              end
            end;
            procedure Reader; var K; begin for K := 1 to 16 do wait(Note) end;
            begin Mutex := 1; cobegin for I := 1 to 8 do Member(I); Reader coend end.""")
        err = self.peal(file, "--stats", "--workers", 1, "--engine", "interp")[1]
        self.assertLess(self.count(err, "switches"), 1000)

    def test_those_at_one_await_share_a_test(self):
        file = self.program("""
            program Gate;
            var I;
            monitor M; var Come; procedure *Meet; begin Come := Come + 1; await Come = 300 end;
            begin end;
            procedure Member; begin M.Meet end;
            begin cobegin for I := 1 to 300 do Member coend end.""")
        for mode in MODES:
            self.assertLess(self.count(self.peal(file, "--stats", *mode)[1], "hand-overs"), 1000)

    def test_after_an_error_too(self):
        file = self.program("program P; begin assert(1 = 0) end.")
        self.assertEqual(self.count(self.peal(file, "--stats", status=RUN_TIME_ERROR)[1],
                                    "rendezvous"), 0)

    def count(self, report, name):
        line = next((line for line in report.splitlines() if name in line), "")
        self.assertRegex(line, r"\d", f"no count of {name} in {report!r}")
        return int(re.search(r"\d[\d,]*", line)[0].replace(",", ""))


class ThreadTest(PealTest):
    """These look at the threads in /proc, so a busy machine does not change what they see."""

    @staticmethod
    def threads(process):
        """The fields of each thread's status."""
        found = []
        for path in Path(f"/proc/{process.pid}/task").glob("*/status"):
            try:
                found.append(dict(re.findall(r"(?m)^(\w+):\s*(\S*)", path.read_text())))
            except (FileNotFoundError, ProcessLookupError):
                pass  # the thread has just ended
        return found

    def wait_for_runnable(self, process, count):
        """Waits until just `count` threads want a core, in many samples running."""
        samples = []

        def steady():
            samples.append(sum(thread["State"] == "R" for thread in self.threads(process)))
            return samples[-25:] == [count] * 25
        self.wait_until(steady, f"{count} runnable threads")

    def start_marked(self, source, workers):
        """Starts a program, and waits for the stackdump of its procedure Marker."""
        process = self.start(self.program(source), "--workers", workers)
        self.read_until(process.stderr, "Marker")
        return process

    def stop(self, process):
        process.kill()
        self.finish(process, status=-signal.SIGKILL)

    def test_woken_process_gets_the_idle_worker(self):
        for block, wake in (("wait(Go)", "signal(Go)"), ("S.E", "accept E then"),
                            ("suspendme", "makeready(Id)"), ("Meeting.sync", "Meeting.sync")):
            with self.subTest(wake):
                process = self.start_marked(f"""
                    (*$W-*)
                    program Stranded;
                    var Go, Id;
                    event Meeting;
                    procedure Marker; begin stackdump end;
                    procedure Compute; var X; begin repeat X := 1 - X forever end;
                    synchroniser S;
                      entry E;
                    begin while readyinsystem > 1 do delay(20); {wake}; Marker; Compute end;
                    procedure Woken; begin Id := me; {block}; Compute end;
                    begin cobegin enroll Meeting; S; Woken coend end.""", workers=2)
                self.wait_for_runnable(process, 2)
                self.stop(process)

    def test_every_cpu_gets_work(self):
        workers = min(4, len(os.sched_getaffinity(0)))
        process = self.start_marked("""
            program Busy;
            var I;
            procedure Compute; var X; begin repeat X := 1 - X forever end;
            procedure Marker; begin stackdump end;
            begin Marker; cobegin for I := 1 to 4 do Compute coend end.""", workers=workers)
        self.wait_for_runnable(process, workers)
        self.stop(process)

    def test_idle_workers_sleep(self):
        process = self.start_marked("""
            program Lonely;
            procedure Brief; begin switch end;
            procedure Marker; var X;
            begin cobegin Brief; Brief coend; stackdump; repeat X := 1 - X forever end;
            begin cobegin Marker; Brief coend end.""", workers=4)
        self.wait_for_runnable(process, 1)
        self.stop(process)

    def test_sleepers_hold_no_thread_and_use_no_cpu(self):
        process = self.start_marked("""
            program Asleep;
            var I;
            procedure Sleeper; begin delay(3600000) end;
            procedure Marker; begin while readyinsystem > 1 do switch; stackdump; read(I) end;
            begin cobegin for I := 1 to 1000 do Sleeper; Marker coend end.""", workers=4)
        self.wait_for_runnable(process, 0)
        self.assertLess(len(self.threads(process)), 20)

        def wakings():
            return sum(int(thread["voluntary_ctxt_switches"]) for thread in self.threads(process))
        before, began = wakings(), time.monotonic()
        time.sleep(0.5)
        # Polling every 10 ms would be 100 a second. ThreadSanitizer's own thread makes 10.
        self.assertLess((wakings() - before) / (time.monotonic() - began), 50)
        self.stop(process)
