// The history and depth charts. Names are only ever set as text.

import { draw, frame, numberAxis, timeAxis } from "./axes.js";
import { localTime } from "./live.js";

// Runs of consecutive indices that have a value and no outage between them.
function stretches(values, breaks) {
  const found = [];
  values.forEach((value, index) => {
    if (value === null) return;
    if (index === 0 || values[index - 1] === null || breaks.includes(index)) found.push([]);
    found.at(-1).push(index);
  });
  return found;
}

// The closing h0 makes a lone point visible.
const line = (points) => `M${points.join("L")}h0`;

// Pointing at the chart names the nearest of the points in the caption.
function explain(figure, points, atRest) {
  const [svg, caption] = [figure.querySelector("svg"), figure.querySelector("figcaption")];
  const marker = draw(svg, "circle", { class: "marker", r: 0 });
  caption.textContent = atRest;
  svg.onpointermove = svg.onpointerdown = (event) => {
    if (!points.length) return;
    const box = svg.getBoundingClientRect();
    const distance = (p) => Math.hypot(p.x - event.clientX + box.left, p.y - event.clientY + box.top);
    const nearest = points.reduce((best, point) => (distance(point) < distance(best) ? point : best));
    for (const [name, value] of [["cx", nearest.x], ["cy", nearest.y], ["r", 5]]) {
      marker.setAttribute(name, value);
    }
    caption.textContent = nearest.text();
  };
}

export function historyChart(figure, history, series, { unit, leastSpan, note }) {
  const svg = figure.querySelector("svg");
  const times = history.utc_s;
  if (!times.length) {
    svg.replaceChildren();
    return explain(figure, [], "There are no scans in this span.");
  }
  const values = series.flatMap((one) => (one.low ? [...one.low, ...one.high] : one.mean));
  const { x, y } = frame(svg, timeAxis(times[0], times.at(-1)), numberAxis(values, leastSpan));
  const points = [];
  for (const one of series) {
    const parts = stretches(one.mean, history.breaks);
    const along = (part, level) => part.map((index) => [x(times[index]), y(level[index])]);
    if (one.low) {
      const outline = (part) => line([...along(part, one.low), ...along(part, one.high).reverse()]);
      draw(svg, "path", { class: "band", fill: one.colour, d: parts.map(outline).join("") });
    }
    const d = parts.map((part) => line(along(part, one.mean))).join("");
    draw(svg, "path", { class: "line", stroke: one.colour, d });
    for (const index of parts.flat()) {
      const text = () => `${one.name}: ${one.mean[index]} ${unit}, ${localTime(new Date(1000 * times[index]))}`;
      points.push({ x: x(times[index]), y: y(one.mean[index]), text });
    }
  }
  explain(figure, points, note);
}

export function profileChart(figure, sensors) {
  const svg = figure.querySelector("svg");
  const values = sensors.flatMap((sensor) => [sensor.now, sensor.least, sensor.most]);
  const depths = sensors.map((sensor) => sensor.depth_m);
  const { x, y } = frame(svg, numberAxis(values, 1, 60), numberAxis(depths, 0.1), { downward: true });
  for (const { least, most, depth_m, colour } of sensors.filter((sensor) => sensor.least !== null)) {
    const bar = { x: x(least), y: y(depth_m) - 3, width: x(most) - x(least), height: 6 };
    draw(svg, "rect", { class: "band", fill: colour, ...bar });
  }
  const points = sensors.filter((sensor) => sensor.now !== null).map((sensor) => ({
    x: x(sensor.now),
    y: y(sensor.depth_m),
    colour: sensor.colour,
    text: () => `${sensor.name}: ${sensor.now.toFixed(2)} °C at ${sensor.depth_m} m`,
  }));
  // Sensors that share a depth stand at different radii, and make no one profile.
  if (points.length && new Set(depths).size === depths.length) {
    draw(svg, "path", { class: "line", stroke: "#566571", d: line(points.map((p) => [p.x, p.y])) });
  }
  for (const point of points) {
    draw(svg, "circle", { class: "reading", cx: point.x, cy: point.y, r: 4, fill: point.colour });
  }
  explain(figure, points, "Dots are the last scan. Bars run from the span's lowest reading to its highest.");
}
