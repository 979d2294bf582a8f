// Appended to a page under test. It acts as a user would, and `report` leaves what it saw in the
// document for test_page.py.

const text = selector => document.querySelector(selector).innerText;
const press = key => document.dispatchEvent(new KeyboardEvent("keydown", {key}));
const row = name => chart.rows.find(each => each.name === name);

function centreOf(name, step) {
  goTo(step);
  drawNow();
  return [chart.x(step) + chart.scale / 2, chart.y(row(name)) + 11];
}

function tipAt(name, step) {
  const [x, y] = centreOf(name, step), box = chart.canvas.getBoundingClientRect();
  chart.canvas.dispatchEvent(
      new PointerEvent("pointermove", {clientX: box.left + x, clientY: box.top + y}));
  return text("#tip");
}

function colourAt(name, step) {
  const [x, y] = centreOf(name, step);
  return [...chart.canvas.getContext("2d").getImageData(x - 8, y, 1, 1).data.slice(0, 3)];
}

function report(look) {
  let seen;
  try {
    seen = look();
  } catch (error) {
    seen = {error: error.stack};
  }
  document.body.dataset.seen = encodeURIComponent(JSON.stringify(seen));
}
