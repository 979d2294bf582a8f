"""What verify and stress make of instances, channels and the general select."""
from harness import DEADLOCK, OK
from verifying import RACE, VerifyTest

POLLING = """
    program Poll;
    var A, B: channel of integer; Box: channel(1) of integer;
    procedure Poller; var X;
    begin while X = 0 do %s; B ! 1 end;
    procedure Other; var X; begin %s end;
    begin Box.close; cobegin Poller; Other coend end.
"""
TRY = "select noguard: A ? X; noguard: delay(0) then end"

ORDERED = """
    program Order;
    var Data; C: channel(%d) of integer;
    procedure Writer; var X; begin Data := 1; %s end;
    procedure Reader; var X; begin %s; X := Data end;
    begin cobegin Writer; Reader coend end.
"""


class Instances(VerifyTest):
    def test_to_try_a_channel_in_vain_is_to_poll(self):
        for poll in TRY, "select A.length > 0: A ? X; else end", "for X in Box do":
            file = self.program(POLLING % (poll, "B ? X; A ! 1"))
            for command in ("verify",), ("stress", "--runs", 3):
                report = self.peal(*command, file, status=DEADLOCK)[1]
                self.assertRegex(report, r"Poller at \S+ polls for ever")

    def test_polling_that_is_answered_is_no_hazard(self):
        file = self.program(POLLING % (TRY, "A ! 0; A ! 0; A ! 1; B ? X"))
        self.words(file, "--liveness")
        self.peal("stress", file, "--runs", 20)

    def test_a_poller_starves_beside_one_that_works(self):
        file = self.program(POLLING % (TRY, "repeat if random mod 2 = 0 then A ! 0 forever"))
        self.words(file)
        file = self.program(POLLING % (TRY, "repeat writeln forever"))
        self.assertIn("starvation", self.words(file, "--liveness", status=DEADLOCK))

    def test_a_server_that_also_listens_does_not_hide_a_polling_client(self):
        self.assertIn("polls for ever", self.words(self.program("""
            program Ask;
            var News: channel of integer;
            synchroniser Server; entry Get(var R); var V;
            begin repeat select
              noguard: accept Get(var R) then R := V; noguard: News ? V; noguard: terminate
            end forever end;
            procedure Client; var X; begin repeat Server.Get(X) until X > 0 end;
            begin cobegin Server; Client coend end.
        """), status=DEADLOCK))

    def test_a_channel_orders_what_the_language_says_and_no_more(self):
        for capacity, writer, reader, status in [
                (1, "C ! 1", "C ? X", OK), (0, "C ? X", "C ! 1", OK), (1, "C ? X", "C ! 1", RACE),
                (1, "C ? X", "C ! 1; C ! 2", OK), (2, "C ? X", "C ! 1; C ! 2", RACE),
                (0, "C.close", "for X in C do", OK),
                (0, "C.close", "select noguard: C ? X; else end", OK),
                (1, "select noguard: C ! 1 end", "select noguard: C ? X end", OK)]:
            file = self.program(ORDERED % (capacity, writer, reader))
            self.words(file, status=status)
            self.peal("stress", file, "--runs", 20, status=status)

    def test_a_story_shows_messages_and_a_report_who_could_send(self):
        report = self.words(self.program("""
            program Story;
            var A, B, Lost: channel of integer; Box: channel(1) of char;
            monitor Account[6:7]; condition Funds;
              procedure *Take; begin Funds.qwait end; begin end;
            procedure Left; var X; begin Box ! 'q'; A ? X; B ! 1 end;
            procedure Right; var X; Letter: char;
            begin select noguard: Box ? Letter end;
              select noguard: B ? X; noguard: Lost ! 1 end; A ! 2 end;
            procedure Poor; begin Account[7].Take end;
            begin cobegin Left; Right; Poor coend; Lost.close end.
        """), "--full", status=DEADLOCK)
        for words in ["waits to receive from A (only Right could still send or close)",
                      "from B (only Left could still send or close), or to send to Lost (nobody ",
                      "waits on condition Account[7].Funds", "sends 'q' to Box",
                      "receives from Box ('q')"]:
            self.assertIn(words, report)

    def test_a_story_says_when_a_receive_finds_its_channel_closed(self):
        self.assertIn("receives from C, which is closed", self.words(self.program(
            "program Shut; var C: channel of integer; X, S;"
            "begin C.close; for X in C do; wait(S) end."), "--full", status=DEADLOCK))

    def test_a_group_is_stuck_at_channels_while_another_runs(self):
        file = self.program("""
            program Stuck;
            var A, B: channel of integer; Busy: channel(1) of integer;
            procedure Left; var X; begin A ? X; B ! 1 end;
            procedure Right; var X; begin select noguard: B ? X end; A ! 1 end;
            procedure Worker; var X; begin repeat Busy ! 1; Busy ? X forever end;
            begin cobegin Left; Right; Worker coend end.
        """)
        for command in ("verify",), ("stress", "--runs", 2, "--max-steps", 2000):
            report = self.peal(*command, file, status=DEADLOCK)[1]
            self.assertIn("others still run", report)
            self.assertIn("(only Left could still send or close)", report)

    def test_a_rollback_in_a_frame_is_told(self):
        file = self.program("""
            (*$B+*) (*$W-*) program Undo;
            monitor Gate; procedure *Pass; begin end; begin end;
            monitor type Cell(First); var V;
              procedure *Slow; begin Gate.Pass end;
              procedure *Add; begin V := V + 1 end;
            begin V := First end;
            procedure Host; var Own[0:1]: Cell(1);
              procedure One; begin Own[1].Slow end;
              procedure Two; begin Own[1].Add end;
              procedure Three; begin Gate.Pass end;
            begin cobegin One; Two; Three coend end;
            begin Host end.
        """)
        for command in ("verify",), ("stress", "--runs", 50):
            self.assertIn("Own[1].V went from 2 back to 1", self.peal(*command, file)[1])
