"""What the trace tests share: some programs, and a way to read the data out of a page."""
import json
import re
from collections import namedtuple

from harness import OK, PealTest

Record = namedtuple("Record", "kind lane start end line text monitor other file age")
STEPS = ("compute", "read", "write", "sync")
DATA = re.compile(r'<script id="trace" type="application/json">(.*?)</script>', re.DOTALL)

GATE = """
    program Gates;
    monitor Gate %s;
      var *Waiting; condition Open;
      procedure *Pass; begin Waiting := Waiting + 1; Open.qwait end;
      procedure *Lift; begin %s end;
    begin end;
    procedure Walker(I); begin Gate.Pass end;
    procedure Keeper; begin while Gate.Waiting < 2 do switch; Gate.Lift; Gate.Lift end;
    begin cobegin Walker(1); Walker(2); Keeper coend end.
"""

DEADLOCKED = """
    program Stuck;
    var Never[1:2];
    procedure Waiter(I);
    begin wait(Never[I]) end;
    begin cobegin Waiter(1); Waiter(2) coend end.
"""

LONG = """
    program Long;
    var Turn[0:1];
    procedure Player(I);
    var K;
    begin for K := 1 to 12000 do begin wait(Turn[I]); signal(Turn[1 - I]) end end;
    begin Turn[0] := 1; cobegin Player(0); Player(1) coend; writeln('over') end.
"""

MARKUP = "</script><script>document.title = 1</script><img src=x><!-- @TRACE@ &amp; \\ \""


class Picture:
    """A page's data, with names in place of the numbers of lanes and monitors."""

    def __init__(self, page):
        self.facts = json.loads(DATA.search(page)[1])
        lanes = {number: name for number, name, *_ in self.facts["lanes"]}
        monitors = dict(enumerate(self.facts["monitors"]))
        self.lanes = list(lanes.values())
        self.records = sorted(
            (Record(kind, lanes[lane], start, end, line, text, monitors.get(monitor),
                    lanes.get(other), *rest)
             for kind, lane, start, end, line, text, monitor, other, *rest
             in self.facts["records"]),
            key=lambda record: record.start)

    def of(self, *kinds, lane=None):
        return [each for each in self.records if each.kind in kinds and lane in (None, each.lane)]

    def texts(self, *kinds, lane=None):
        return [record.text for record in self.of(*kinds, lane=lane)]

    def arrows(self, kind):
        return sorted((record.lane, record.other) for record in self.of(kind))


class TraceTest(PealTest):
    def trace(self, source, *flags, to="t.html", name="p.cln", status=OK):
        """Returns the text of the trace, which must be valid UTF-8."""
        self.peal("run", self.program(source, name), "--trace", to, *(flags or ("--seed", 1)),
                  status=status)
        return (self.folder / to).read_text(encoding="utf-8")

    def picture(self, source, *flags, **options):
        return Picture(self.trace(source, *flags, **options))
