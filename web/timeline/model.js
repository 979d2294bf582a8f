// The trace that page.c wrote, arranged for drawing. Nothing here touches the document.

const STEP_KINDS = new Set(["compute", "read", "write", "sync"]);
const GAP_COLUMNS = 8;

// The first index whose item passes a test that, once passed, is passed by all that follow.
function firstWhere(items, passes) {
  let low = 0, high = items.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (passes(items[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}

// These two take records that are in order and do not overlap.
function between(records, from, to) {
  return records.slice(firstWhere(records, r => r.end > from),
                       firstWhere(records, r => r.start >= to));
}

function covering(records, step) {
  return between(records, step, step + 1)[0];
}

// Maps steps to columns, in which each run of steps that was left out takes a fixed width.
class Timeline {
  constructor(steps, total) {
    this.stretches = [{start: 0, end: 0, column: 0}];
    for (const {start} of [...steps, {start: total}]) {
      const last = this.stretches.at(-1);
      if (start === last.end) last.end++;
      else this.stretches.push({start, end: start + 1,
                                column: last.column + last.end - last.start + GAP_COLUMNS});
    }
    this.gaps = this.stretches.slice(1).map(
        (next, i) => ({start: this.stretches[i].end, end: next.start}));
    this.columns = this.columnOf(total + 1);
  }

  columnOf(step) {
    const after = firstWhere(this.stretches, s => s.start > step);
    const stretch = this.stretches[Math.max(0, after - 1)];
    return stretch.column + Math.min(step, stretch.end) - stretch.start;
  }

  // In a gap, this is the first step that was left out.
  stepAt(column) {
    const after = firstWhere(this.stretches, s => s.column > column);
    const stretch = this.stretches[Math.max(0, after - 1)];
    return Math.min(stretch.start + Math.floor(column - stretch.column), stretch.end);
  }
}

// [{start, end, depth}]: how many of the waits are under way, wherever any is.
function depthsOf(waits) {
  const changes = waits.flatMap(w => [[w.start, 1], [w.end, -1]]).sort((a, b) => a[0] - b[0]);
  let depth = 0;
  return changes.flatMap(([start, change], i) => {
    depth += change;
    const end = changes[i + 1]?.[0];
    return depth > 0 && end > start ? [{start, end, depth}] : [];
  });
}

// Processes of one name also get their numbers: "Producer #2".
function tellApart(lanes) {
  const bearers = new Map();
  for (const {name} of lanes) bearers.set(name, (bearers.get(name) ?? 0) + 1);
  for (const lane of lanes)
    if (bearers.get(lane.name) > 1) lane.name += ` #${lane.number}`;
  return lanes;
}

function buildModel(trace) {
  const monitors = trace.monitors.map(name => ({name, holds: [], waits: []}));
  const lanes = new Map(trace.lanes.map(([number, name, start, end]) => [
    number, {number, name, start, end, steps: [], waits: [], holds: [], accepts: []},
  ]));
  const files = [[trace.file, trace.source], ...trace.units].map(([name, source], index) => ({
    name,
    lines: source.replace(/\n$/, "").split("\n").map(
        (text, i) => ({text, number: i + 1, unit: index > 0 ? name.split("/").at(-1) : null})),
  }));
  const records = trace.records.map(([kind, lane, start, end, line, text, monitor, other, file,
                                      age]) => ({
    kind, start, end, age, text, line: files[file].lines[line - 1],
    lane: lanes.get(lane), other: lanes.get(other), monitor: monitors[monitor],
  })).sort((a, b) => a.start - b.start);

  const steps = [], arrows = [];
  for (const record of records) {
    const {kind, lane, monitor} = record;
    const lists = STEP_KINDS.has(kind) ? [steps, lane.steps]
                : kind === "wait"      ? [lane.waits, monitor?.waits]
                : kind === "hold"      ? [lane.holds, monitor.holds]
                : kind === "accept"    ? [lane.accepts]
                                       : [arrows];
    for (const list of lists) list?.push(record);
    if (kind === "hold") record.text = `holds ${monitor.name}`;
    record.stuck = kind === "wait" && trace.outcome === "deadlock" && record.end > trace.steps;
  }
  for (const monitor of monitors) monitor.depths = depthsOf(monitor.waits);

  return {
    files, monitors, steps, arrows,
    lanes: tellApart([...lanes.values()]),
    stuck: records.filter(record => record.stuck),
    marks: trace.marks.map(mark => ({...mark, record: covering(steps, mark.step)})),
    timeline: new Timeline(steps, trace.steps),
  };
}
