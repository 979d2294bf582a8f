// The text around the chart, and what the pointer and the keys do. The program's own words reach
// the document only through `element` and textContent, so they are never taken for markup.

const READABLE_SCALE = 20, WAITERS_NAMED = 12, LONGEST_LINE = 400;

const byId = id => document.getElementById(id);
const trace = JSON.parse(byId("trace").textContent);
const model = buildModel(trace);
const chart = new Chart(model, byId("chart"), byId("viewport"));

function element(tag, children, properties = {}) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...[children].flat());
  return made;
}

const count = (number, one, many = `${one}s`) => `${numeral(number)} ${number === 1 ? one : many}`;
const sentence = record => [element("b", record.lane.name), ` ${record.text}`];
const lineElement = line => line?.element;
const placeOf = ({unit, number}, lead = "") => unit ? `${unit}:${number}` : `${lead}${number}`;

let frame = 0;
function redraw() {
  frame ||= requestAnimationFrame(drawNow);
}

function drawNow() {
  frame = 0;
  chart.show(chart.left);
  chart.draw();
  const share = columns => `${100 * Math.min(columns / model.timeline.columns, 1)}%`;
  byId("in-view").style.left = `min(${share(chart.left)}, 100% - 4px)`;
  byId("in-view").style.width = share(chart.span / chart.scale);
}

// ---- What does not change ----

function showHeader() {
  const marked = model.marks.length > 0;
  const words = {ok: "ran to its end", interrupted: marked ? "stopped at a hazard" : "interrupted"};
  document.title = `${trace.file}: Peal trace`;
  byId("file").textContent = trace.file;
  byId("outcome").textContent = words[trace.outcome] ?? trace.outcome;
  byId("outcome").className = marked ? "hazard" : "";
  byId("facts").textContent = [
    count(trace.steps, "step"), count(trace.processes, "process", "processes"),
    trace.seeded ? "a repeatable schedule" : count(trace.workers, "worker"),
  ].join(" · ");
}

function showOmissions() {
  const gaps = model.timeline.gaps.map(gap => `${numeral(gap.start)} to ${numeral(gap.end - 1)}`);
  const absent = trace.processes - model.lanes.length;
  byId("omitted").hidden = trace.dropped === 0;
  byId("omitted").textContent =
      `This picture leaves out ${count(trace.dropped, "event")}` +
      (gaps.length ? `, among them steps ${gaps.join(", ")}`
                   : ", such as the arrows of a step that wakes very many processes") +
      (absent ? `. It has no lane for ${count(absent, "process", "processes")}.` : ".");
}

function showLegend() {
  const keys = [
    ["■", LANE_COLOURS[1], "step: Read, Write, [ enter, ] leave, ? wait, ! signal"],
    ["■", "var(--wait)", "blocked"],
    ["▁", LANE_COLOURS[1], "in a monitor"], ["▔", "var(--call)", "in an accept"],
    ["↓", "var(--signal)", "signal"], ["↓", "var(--call)", "call"], ["↓", "var(--reply)", "reply"],
    ["↓", "var(--message)", "message"],
    ["⇣", "var(--hand-over)", "hand-over"], ["↓", "var(--wake)", "start, wake"],
  ];
  byId("legend").append(
      ...keys.map(([sign, colour, meaning]) =>
          element("span", [element("b", sign, {style: `color: ${colour}`}), meaning])),
      element("span", "Drag to pan · Ctrl+wheel to zoom · ← → to step"));
}

function showSource() {
  for (const {name, lines} of model.files) {
    if (model.files.length > 1) byId("source").append(element("h2", name, {title: name}));
    for (const line of lines) byId("source").append(line.element = element("div", line.text));
  }
  for (const record of [...model.stuck, ...model.marks.map(mark => mark.record)])
    lineElement(record?.line)?.classList.add("hazard");
}

function showMarks() {
  for (const {step, note} of model.marks) {
    const place = step < trace.steps ? `step ${numeral(step)}` : "at the end";
    byId("marks").append(element("button", [element("b", place), element("span", note.trimEnd())],
                                 {onclick: () => goTo(step)}));
  }
}

// ---- The step that is pointed at ----

function describeMonitor(monitor, step) {
  const hold = covering(monitor.holds, step);
  const waits = monitor.waits.filter(wait => wait.start <= step && step < wait.end);
  const more = waits.length - WAITERS_NAMED;
  const state = hold ? `is held by ${hold.lane.name}` : "has no holder";
  return [
    element("p", [element("b", monitor.name), ` ${state}`]),
    ...waits.slice(0, WAITERS_NAMED).map(
        wait => element("p", `${wait.lane.name} ${wait.text}`, {className: "waiter"})),
    ...(more > 0 ? [element("p", `and ${numeral(more)} more`, {className: "waiter"})] : []),
  ];
}

const VERBS = {
  "signal": "signals", "call": "meets", "reply": "replies to", "message": "gets a message to",
  "hand-over": "hands over to", "start": "starts", "wake": "wakes",
};

function describeStep(record) {
  const arrows = between(model.arrows, record.start, record.end).slice(0, WAITERS_NAMED);
  return [
    element("p", sentence(record)),
    ...arrows.map(({lane, kind, other}) =>
        element("p", `${lane.name} ${VERBS[kind]} ${other.name}`, {className: "waiter"})),
  ];
}

function highlight(line) {
  const source = byId("source"), current = lineElement(line);
  source.querySelector(".current")?.classList.remove("current");
  if (!current) return;
  current.classList.add("current");
  const offset = current.offsetTop - source.scrollTop;
  if (offset < (source.querySelector("h2")?.offsetHeight ?? 0) || offset > source.clientHeight - 40)
    source.scrollTop = current.offsetTop - source.clientHeight / 2;
}

const isLeftOut = step => step < trace.steps && !covering(model.steps, step);

function pointAt(step, line = covering(model.steps, step)?.line) {
  const record = covering(model.steps, step);
  const heading = isLeftOut(step) ? "These steps were left out"
                : record?.line ? `Step ${numeral(step)}, ${placeOf(record.line, "line ")}`
                : record ? `Step ${numeral(step)}` : "At the end";
  chart.cursor = step;
  byId("moment").replaceChildren(
      element("p", element("small", heading)), ...(record ? describeStep(record) : []),
      ...(isLeftOut(step) ? [] : model.monitors.flatMap(each => describeMonitor(each, step))));
  highlight(line);
  redraw();
}

function goTo(step) {
  const record = covering(model.steps, step) ?? (step >= trace.steps ? model.stuck.at(-1) : null);
  chart.show(chart.left, Math.max(chart.scale, READABLE_SCALE));
  chart.reveal(step, record?.lane);
  pointAt(step, record?.line);
}

// Returns the source line that the tip shows, if any.
function showTip(event, row, step) {
  const tip = byId("tip");
  const covers = record => record.start <= step && step < record.end;
  const record = row.steps ? covering(row.steps, step) ?? covering(row.waits, step)
                           : covering(row.holds, step);
  const context = row.steps ? [...row.holds, ...row.accepts].filter(covers) : [];
  const idle = covers(row) ? "is ready" : step < row.start ? "has not started" : "has ended";
  const line = record?.line, code = line?.text.trim().slice(0, LONGEST_LINE);
  tip.replaceChildren(
      ...(!row.steps ? describeMonitor(row, step)
          : [element("p", sentence(record ?? {lane: row, text: idle}))]),
      ...context.map(each => element("p", element("small", each.text))),
      ...(code ? [element("code", `${placeOf(line)} | ${code}`)] : []));
  tip.hidden = false;
  tip.style.left = `${clamp(event.clientX + 14, 0, innerWidth - tip.offsetWidth - 8)}px`;
  tip.style.top = `${clamp(event.clientY + 18, 0, innerHeight - tip.offsetHeight - 8)}px`;
  return line;
}

// ---- Input ----

function pointerOn(canvas, event) {
  const box = canvas.getBoundingClientRect();
  return [event.clientX - box.left, event.clientY - box.top];
}

function hover(event) {
  const [x, y] = pointerOn(chart.canvas, event);
  const step = chart.stepAt(x), row = chart.rowAt(y);
  byId("tip").hidden = true;
  if (x < chart.gutter || step < 0 || step > trace.steps) return;
  pointAt(step, row && !isLeftOut(step) ? showTip(event, row, step) : undefined);
}

function listenToChart(canvas) {
  let grabbed = 0; // the column under the pointer when a drag began
  canvas.onpointerdown = event => {
    canvas.setPointerCapture(event.pointerId);
    hover(event);
    grabbed = chart.columnAt(pointerOn(canvas, event)[0]);
  };
  canvas.onpointermove = event => {
    if (!event.buttons) return hover(event);
    byId("tip").hidden = true;
    chart.show(chart.left + grabbed - chart.columnAt(pointerOn(canvas, event)[0]));
    redraw();
  };
  canvas.onpointerleave = () => { byId("tip").hidden = true; };
  canvas.addEventListener("wheel", event => {
    const sideways = event.shiftKey ? event.deltaX + event.deltaY : event.deltaX;
    if (event.ctrlKey || event.metaKey)
      chart.zoom(Math.exp(-event.deltaY / 200), pointerOn(canvas, event)[0]);
    else if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY))
      chart.show(chart.left + sideways / chart.scale);
    else
      return;
    event.preventDefault();
    redraw();
  }, {passive: false});
}

function stepBy(change) {
  const next = firstWhere(model.steps, record => record.start >= (chart.cursor ?? -1) + change);
  const skipped = change < 0 && model.steps[next]?.start !== chart.cursor + change;
  goTo(model.steps[Math.max(0, next - skipped)]?.start ?? trace.steps);
}

function listen() {
  const andRedraw = action => event => { action(event); redraw(); };
  const actions = {
    "ArrowLeft": () => stepBy(-1), "ArrowRight": () => stepBy(1),
    "Home": () => goTo(0), "End": () => goTo(trace.steps),
    "+": () => chart.zoom(2), "=": () => chart.zoom(2), "-": () => chart.zoom(0.5),
    "0": () => chart.show(0, 0),
  };
  document.onkeydown = andRedraw(event => {
    if (!event.ctrlKey && !event.metaKey && !event.altKey) actions[event.key]?.();
  });
  byId("zoom-in").onclick = andRedraw(actions["+"]);
  byId("zoom-out").onclick = andRedraw(actions["-"]);
  byId("fit").onclick = andRedraw(actions["0"]);
  const overview = byId("overview");
  overview.onpointerdown = overview.onpointermove = event => {
    if (!event.buttons) return;
    chart.centre(pointerOn(overview, event)[0] / overview.clientWidth * model.timeline.columns);
    redraw();
  };
  listenToChart(chart.canvas);
  chart.viewport.onscroll = redraw;
  matchMedia("(prefers-color-scheme: dark)").onchange = fitViewport;
  new ResizeObserver(fitViewport).observe(chart.viewport);
}

// The canvas stays put, and this much emptiness beneath it gives the viewport its scroll bar.
function fitViewport() {
  byId("extent").style.height = `${Math.max(0, chart.height - chart.viewport.clientHeight)}px`;
  drawNow();
  chart.drawOverview(byId("overview").firstElementChild);
}

showHeader();
showOmissions();
showLegend();
showSource();
showMarks();
listen();
fitViewport();
goTo(model.marks[0]?.step ?? 0);
drawNow();
