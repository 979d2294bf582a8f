// Draws the lanes. Only what is in view is drawn, so the size of the trace hardly matters.

const AXIS = 24, MONITOR_ROW = 44, PROCESS_ROW = 36, MARGIN = 14;
const WIDEST_STEP = 160, NARROWEST_WITH_ARROWS = 2.5;
const LANE_COLOURS = ["#64748b", "#2f6fde", "#1a9260", "#b8780a", "#a04ac9",
                      "#0b8fa8", "#c9478c", "#6b8e14", "#5a5fd6", "#9c6644"];
// For a step that has no room for its words, by the first of them.
const GLYPHS = {reads: "R", writes: "W", asks: "[", leaves: "]", waits: "?", signals: "!"};

const colourOf = lane => LANE_COLOURS[lane.number && 1 + (lane.number - 1) % 9];
const clamp = (value, low, high) => Math.max(low, Math.min(value, high));
const numeral = number => number.toLocaleString("en");

function theme(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
}

// Without the records that would fall within a pixel that is already drawn.
function thinned(records, scale) {
  let drawn = -Infinity;
  return records.filter(({start, end}) => {
    if (end <= drawn && scale < 1) return false;
    drawn = start + 1 / scale;
    return true;
  });
}

// Sizes a canvas for the screen's pixels, which also clears it.
function penFor(canvas) {
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = canvas.clientHeight * devicePixelRatio;
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = "11px system-ui, sans-serif";
  pen.textBaseline = "middle";
  return pen;
}

class Chart {
  constructor(model, canvas, viewport) {
    Object.assign(this, {model, canvas, viewport, timeline: model.timeline});
    this.left = 0;      // the column at the left edge
    this.scale = 1;     // pixels to a column
    this.cursor = null; // a step
    this.rows = [...model.monitors, ...model.lanes];
    this.height = AXIS;
    for (const row of this.rows) {
      row.top = this.height;
      row.bottom = this.height += row.steps ? PROCESS_ROW : MONITOR_ROW;
    }
    const longest = this.rows.reduce((most, row) => Math.max(most, row.name.length), 0);
    this.gutter = clamp(7 * longest + 44, 130, 240);
  }

  // ---- The view ----

  get span() { return this.canvas.clientWidth - this.gutter - 2 * MARGIN; }
  get wholeScale() { return Math.min(this.span / this.timeline.columns, WIDEST_STEP); }

  x(step) { return this.gutter + MARGIN + (this.timeline.columnOf(step) - this.left) * this.scale; }
  y(row) { return row.top - this.viewport.scrollTop; }
  columnAt(x) { return this.left + (x - this.gutter - MARGIN) / this.scale; }
  stepAt(x) { return this.timeline.stepAt(this.columnAt(x)); }

  rowAt(y) {
    const row = this.rows[firstWhere(this.rows, r => r.bottom > y + this.viewport.scrollTop)];
    return y >= AXIS ? row : undefined;
  }

  show(left, scale = this.scale) {
    this.scale = clamp(scale, this.wholeScale, WIDEST_STEP);
    this.left = clamp(left, 0, this.timeline.columns - this.span / this.scale);
  }

  zoom(factor, x = this.gutter + this.span / 2) {
    const column = this.columnAt(x);
    this.show(this.left, this.scale * factor);
    this.show(column - (x - this.gutter - MARGIN) / this.scale);
  }

  centre(column) { this.show(column - this.span / this.scale / 2); }

  reveal(step, row) {
    if (this.x(step) < this.gutter || this.x(step + 1) > this.canvas.clientWidth)
      this.centre(this.timeline.columnOf(step));
    if (row && (this.y(row) < AXIS || this.y(row) + PROCESS_ROW > this.canvas.clientHeight))
      this.viewport.scrollTop = row.top - this.canvas.clientHeight / 2;
  }

  // ---- Shapes ----

  fill(colour, x, y, width, height) {
    this.pen.fillStyle = this.colours[colour] ?? colour;
    this.pen.fillRect(x, y, width, height);
  }

  write(colour, text, x, y) {
    this.pen.fillStyle = this.colours[colour] ?? colour;
    this.pen.fillText(text, x, y);
  }

  // The first of the texts that fits, centred.
  label(colour, texts, left, right, y) {
    for (const text of right - left < 11 ? [] : texts) {
      const spare = right - left - this.pen.measureText(text).width;
      if (text && spare >= (text.length > 1 ? 4 : 0))
        return this.write(colour, text, left + spare / 2, y);
    }
  }

  bar(record, y, height, colour, ink, ...texts) {
    const left = Math.max(this.x(record.start), this.gutter);
    const right = Math.min(this.x(record.end), this.canvas.clientWidth);
    this.fill(colour, left, y, Math.max(right - left - (this.scale > 4 ? 1 : 0), 1), height);
    this.label(ink, texts, left, right - 1, y + height / 2 + 0.5);
  }

  // ---- Rows ----

  visible(records) { return thinned(between(records, this.from, this.to), this.scale); }

  drawMonitor(monitor, y) {
    this.fill("rule", 0, y + MONITOR_ROW - 1, this.canvas.clientWidth, 1);
    for (const hold of this.visible(monitor.holds))
      this.bar(hold, y + 5, 17, colourOf(hold.lane), "#fff", hold.lane.name);
    for (const queue of this.visible(monitor.depths)) {
      this.bar(queue, y + 25, 14, "wait", "faint", `${queue.depth} waiting`, `${queue.depth}`);
      this.bar(queue, y + 24, 2, "queue");
    }
  }

  drawProcess(lane, y) {
    const colour = colourOf(lane);
    const inView = record => record.end > this.from && record.start < this.to;
    if (inView(lane)) this.bar(lane, y + 17, 1, "queue");
    for (const hold of lane.holds.filter(inView)) this.bar(hold, y + 28, 3, colour);
    for (const accept of lane.accepts.filter(inView)) this.bar(accept, y + 4, 3, "call");
    for (const wait of this.visible(lane.waits))
      this.bar(wait, y + 9, 17, ...(wait.stuck ? ["hazard-wash", "hazard"] : ["wait", "faint"]),
               wait.text, wait.text.replace(/^waits (on \w+ |for )?/, ""));
    for (const step of this.visible(lane.steps)) {
      const [verb] = step.text.split(" ", 1), quiet = step.kind === "compute";
      this.pen.globalAlpha = quiet ? 0.45 : 1;
      this.bar(step, y + 9, 17, colour, "#fff", ...(quiet ? [] : [step.text, verb, GLYPHS[verb]]));
    }
    this.pen.globalAlpha = 1;
  }

  drawArrow({kind, lane, other, start, age}) {
    const pen = this.pen, down = Math.sign(other.top - lane.top) || -1;
    const x = this.x(start) + this.scale / 2;
    const from = this.y(lane) + 17.5 + 8.5 * down, to = this.y(other) + 17.5 - 8.5 * down;
    pen.strokeStyle = pen.fillStyle = this.colours[kind] ?? this.colours.wake;
    pen.lineWidth = ["signal", "call", "reply", "message"].includes(kind) ? 1.6 : 1;
    pen.setLineDash(kind === "hand-over" ? [3, 3] : []);
    pen.stroke(new Path2D(`M${this.x(start - age) + this.scale / 2} ${from} v${2 * down} H${x} ` +
                          `V${to - 5 * down}`));
    pen.fill(new Path2D(`M${x} ${to} l-3.5 ${-7 * down} h7 z`));
    pen.setLineDash([]);
  }

  drawGap(gap, height) {
    const middle = (this.x(gap.start) + this.x(gap.end)) / 2;
    const width = Math.max(GAP_COLUMNS * this.scale, 16);
    this.fill("notice", middle - width / 2, 0, width, height);
    this.pen.save();
    this.pen.translate(middle, AXIS + 12);
    this.pen.rotate(Math.PI / 2);
    this.write("ink", `${numeral(gap.end - gap.start)} steps left out`, 0, 0);
    this.pen.restore();
  }

  outline(record, row) {
    const left = this.x(record.start), right = this.x(record.end);
    this.pen.strokeStyle = this.colours.hazard;
    this.pen.lineWidth = 2;
    this.pen.strokeRect(left - 1, this.y(row) + 8, Math.max(right - left, 2) + 1, 19);
  }

  drawHazards(height) {
    for (const wait of this.model.stuck) this.outline(wait, wait.lane);
    for (const {step, record} of this.model.marks) {
      this.pen.globalAlpha = 0.16;
      this.fill("hazard", this.x(step), 0, Math.max(this.scale - 1, 3), height);
      this.pen.globalAlpha = 1;
      if (record) this.outline(record, record.lane);
    }
  }

  drawAxis(width) {
    this.fill("panel", 0, 0, width, AXIS);
    const rough = 90 / this.scale, power = 10 ** Math.max(0, Math.floor(Math.log10(rough)));
    const stride = power * [1, 2, 5, 10].find(factor => factor * power >= rough);
    let free = 0;
    for (const {start, end} of between(this.timeline.stretches, this.from, this.to)) {
      const first = Math.ceil(Math.max(start, this.from) / stride) * stride;
      for (let step = first; step < Math.min(end, this.to); step += stride) {
        if (this.x(step) < free) continue;
        this.fill("queue", this.x(step), 8, 1, AXIS - 8);
        this.write("faint", numeral(step), this.x(step) + 4, 14);
        free = this.x(step) + this.pen.measureText(numeral(step)).width + 12;
      }
    }
    for (const {step} of this.model.marks)
      this.label("hazard", ["▼"], this.x(step) + this.scale / 2 - 10,
                 this.x(step) + this.scale / 2 + 10, AXIS - 4);
  }

  drawGutter(rows, height) {
    this.fill("panel", 0, 0, this.gutter, height);
    this.fill("rule", this.gutter - 1, 0, 1, height);
    this.pen.font = "12px system-ui, sans-serif";
    for (const row of rows) {
      const y = this.y(row), most = Math.floor((this.gutter - 36) / 7);
      const name = row.name.length > most ? `${row.name.slice(0, most - 1)}…` : row.name;
      if (row.steps) this.fill(colourOf(row), 16, y + 13, 9, 9);
      else this.write("faint", "monitor", 16, y + 31);
      this.write("ink", name, row.steps ? 31 : 16, y + (row.steps ? 18 : 14));
    }
    this.fill("panel", 0, 0, this.gutter - 1, AXIS);
    this.write("faint", "step", 16, 13);
  }

  draw() {
    const {clientWidth: width, clientHeight: height} = this.canvas;
    const names = ["panel", "rule", "ink", "faint", "wait", "queue", "hazard", "hazard-wash",
                   "notice", "focus", "signal", "call", "reply", "message", "hand-over", "wake"];
    this.colours = Object.fromEntries(names.map(name => [name, theme(name)]));
    this.pen = penFor(this.canvas);
    this.from = this.stepAt(this.gutter);
    this.to = this.stepAt(width) + 1;
    const rows = this.rows.filter(row => this.y(row) > -MONITOR_ROW && this.y(row) < height);

    if (this.cursor !== null && !this.model.marks.some(mark => mark.step === this.cursor))
      this.fill("focus", this.x(this.cursor), 0, Math.max(this.scale - 1, 1), height);
    for (const row of rows) {
      if (row.steps) this.drawProcess(row, this.y(row));
      else this.drawMonitor(row, this.y(row));
    }
    if (this.scale >= NARROWEST_WITH_ARROWS)
      for (const arrow of between(this.model.arrows, this.from, this.to)) this.drawArrow(arrow);
    for (const gap of this.timeline.gaps) this.drawGap(gap, height);
    this.drawHazards(height);
    this.drawAxis(width);
    this.drawGutter(rows, height);
  }

  // The whole run in a strip.
  drawOverview(canvas) {
    const height = canvas.clientHeight, scale = canvas.clientWidth / this.timeline.columns;
    const x = step => this.timeline.columnOf(step) * scale;
    const lanes = this.model.lanes, thickness = (height - 8) / lanes.length;
    this.pen = penFor(canvas);
    lanes.forEach((lane, i) => {
      for (const {start} of thinned(lane.steps, scale))
        this.fill(colourOf(lane), x(start), 4 + i * thickness, Math.max(scale, 1),
                  clamp(thickness - 1, 1, 3));
    });
    for (const gap of this.timeline.gaps)
      this.fill("notice", x(gap.start), 0, Math.max(GAP_COLUMNS * scale, 4), height);
    for (const {step} of this.model.marks)
      this.fill("hazard", Math.min(x(step), canvas.clientWidth - 3), 0, 3, height);
  }
}
