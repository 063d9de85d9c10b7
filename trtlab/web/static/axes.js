// Scales, ticks and the frame that every chart is drawn in.

const MARGIN = { left: 46, right: 12, top: 8, bottom: 22 };
const DAY_S = 86400;
const TIME_STEPS_S = [[1, 5, 15, 30], [1, 2, 5, 15, 30], [1, 2, 3, 6, 12], [1, 2, 4, 7, 14]]
  .flatMap((steps, unit) => steps.map((step) => step * [1, 60, 3600, DAY_S][unit]));

export function draw(parent, tag, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

// An axis over the values, at least `leastSpan` long, with about one tick in `tickPx` pixels.
export function numberAxis(values, leastSpan, tickPx = 50) {
  const known = values.filter((value) => value !== null);
  const least = known.reduce((a, b) => Math.min(a, b), known[0] ?? 0);
  const most = known.reduce((a, b) => Math.max(a, b), known[0] ?? 0);
  const pad = Math.max((leastSpan - (most - least)) / 2, 0.04 * (most - least));
  const [from, to] = [least - pad, most + pad];
  function ticks(lengthPx) {
    const rough = ((to - from) * tickPx) / lengthPx / 1.5;
    const power = 10 ** Math.floor(Math.log10(rough));
    const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
    const found = [];
    for (let n = Math.ceil(from / step); n * step <= to; n++) {
      found.push([n * step, String(Number((n * step).toPrecision(10)))]);
    }
    return found;
  }
  return { from, to, ticks };
}

// Ticks fall on the reader's own midnights and first days of the month.
export function timeAxis(from, to) {
  if (to - from < 10) [from, to] = [from - 5, to + 5];
  function ticks(lengthPx) {
    const rough = ((to - from) * 64) / lengthPx;
    const step = TIME_STEPS_S.find((seconds) => seconds >= rough);
    const months = [1, 2, 3, 6].find((n) => n * 30 * DAY_S >= rough) ?? 12 * Math.ceil(rough / 365 / DAY_S);
    const first = new Date(from * 1000);
    const [year, month, day] = [first.getFullYear(), first.getMonth(), first.getDate()];
    const at = (n) => (step ? new Date(year, month, day, 0, 0, n * step) : new Date(year, n * months));
    const found = [];
    for (let n = 0; at(n) / 1000 <= to; n++) {
      if (at(n) / 1000 >= from) found.push([at(n) / 1000, timeLabel(at(n), step)]);
    }
    return found;
  }
  return { from, to, ticks };
}

function timeLabel(date, step) {
  if (!step) return date.toLocaleDateString([], date.getMonth() ? { month: "short" } : { year: "numeric" });
  if (date.getHours() + date.getMinutes() + date.getSeconds() === 0) {
    return date.toLocaleDateString([], { day: "numeric", month: "short" });
  }
  return date.toLocaleTimeString([], { timeStyle: step < 60 ? "medium" : "short", hourCycle: "h23" });
}

// Empties the chart, draws its grid, and returns the functions from values to pixels.
export function frame(svg, across, up, { downward = false } = {}) {
  svg.replaceChildren();
  const { width, height } = svg.getBoundingClientRect();
  const [left, right] = [MARGIN.left, width - MARGIN.right];
  const [top, bottom] = [MARGIN.top, height - MARGIN.bottom];
  const scale = (axis, start, end) => (value) =>
    Math.round(10 * (start + ((end - start) * (value - axis.from)) / (axis.to - axis.from))) / 10;
  const x = scale(across, left, right);
  const y = downward ? scale(up, top, bottom) : scale(up, bottom, top);
  for (const [value, label] of across.ticks(Math.max(right - left, 50))) {
    draw(svg, "line", { class: "grid", x1: x(value), x2: x(value), y1: top, y2: bottom });
    const anchor = x(value) > right - 10 ? "end" : "middle";
    draw(svg, "text", { x: x(value), y: height - 5, "text-anchor": anchor }, label);
  }
  for (const [value, label] of up.ticks(Math.max(bottom - top, 50))) {
    draw(svg, "line", { class: "grid", x1: left, x2: right, y1: y(value), y2: y(value) });
    draw(svg, "text", { x: left - 5, y: y(value) + 4, "text-anchor": "end" }, label);
  }
  return { x, y };
}
