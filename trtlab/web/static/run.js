// One borehole's page: fetches the chosen span, and draws it.

import { historyChart, profileChart } from "./charts.js";
import { get, keepLive } from "./live.js";

const byId = (id) => document.getElementById(id);
const [readings, form] = [byId("readings"), byId("span")];
const FIXED_COLOURS = new Map([["inlet", "#c62828"], ["outlet", "#1b2730"], ["ambient", "#9aa8b3"]]);
const BAND = "The line is the mean, and the band runs from the lowest reading to the highest.";
const MEANS = "Means, in the sensor table's colours. Choose a sensor to see its extremes.";
let history = null;
let requests = 0;
let drawnScan = null;

const lastScan = () => document.querySelector(".last-scan time")?.dateTime;

// From orange at the top of the borehole to violet at its bottom.
function withColours(sensors) {
  const graded = sensors.filter((sensor) => !FIXED_COLOURS.has(sensor.name));
  return sensors.map((sensor) => {
    const hue = 55 + (255 * graded.indexOf(sensor)) / Math.max(graded.length - 1, 1);
    return { ...sensor, colour: FIXED_COLOURS.get(sensor.name) ?? `oklch(0.62 0.14 ${hue})` };
  });
}

function drawAll() {
  if (!history || readings.hidden) return;
  const sensors = withColours(history.temperatures);
  const rows = new Map([...document.querySelectorAll("#sensors tbody tr")].map((row) => [row.dataset.name, row]));
  for (const sensor of sensors) {
    const row = rows.get(sensor.name);
    sensor.now = row?.dataset.value ? Number(row.dataset.value) : null;
    row?.querySelector(".swatch").style.setProperty("background", sensor.colour);
  }
  const placed = sensors.filter((sensor) => sensor.depth_m !== null);
  // What is hidden sets the others' sizes, so that comes before any drawing.
  byId("profile").hidden = !placed.length;
  byId("heat").hidden = !history.heat;
  byId("flow").hidden = !history.flow;

  const chosen = sensors.filter((sensor) => sensor.low);
  const note = chosen.length ? BAND : MEANS;
  historyChart(byId("temperatures"), history, chosen.length ? chosen : sensors, { unit: "°C", leastSpan: 1, note });
  if (history.heat) {
    const heat = { ...history.heat, name: "Heat rate", colour: "#d1542e" };
    historyChart(byId("heat"), history, [heat], { unit: "W", leastSpan: 1, note: BAND });
    const digits = Math.abs(heat.energy_kwh) < 10 ? 3 : 1;
    byId("energy").textContent = `Energy in this span: ${heat.energy_kwh.toFixed(digits)} kWh`;
  }
  if (history.flow) {
    const flow = { ...history.flow, name: "Flow", colour: "#14618c" };
    historyChart(byId("flow"), history, [flow], { unit: "kg/s", leastSpan: 0.02, note: BAND });
  }
  if (placed.length) profileChart(byId("profile"), placed);
}

function chosenSpan() {
  const span = new URLSearchParams();
  const byDates = form.last_s.value === "dates";
  for (const label of form.querySelectorAll(".dates")) label.hidden = !byDates;
  for (const input of byDates ? [form.from_utc_s, form.to_utc_s] : []) {
    if (input.value) span.set(input.name, Math.max(new Date(input.value) / 1000, 0));
  }
  if (form.last_s.value && !byDates) span.set("last_s", form.last_s.value);
  return span;
}

function complain(text) {
  byId("span-error").textContent = text;
  byId("span-error").hidden = !text;
}

async function update() {
  const readable = Boolean(byId("sensors"));
  if (readable && readings.hidden) return location.reload(); // The list of sensors may be new.
  readings.hidden = !readable;
  const span = chosenSpan();
  const request = ++requests;
  if (readings.hidden) return;
  if (Number(span.get("from_utc_s")) > Number(span.get("to_utc_s") ?? Infinity)) {
    return complain("The span ends before it starts.");
  }
  byId("download").href = `${readings.dataset.export}?${span}`;
  span.set("channel", form.channel.value);
  try {
    const fetched = await (await get(`${readings.dataset.history}?${span}`)).json();
    if (request !== requests) return; // A later choice has overtaken this one.
    [history, drawnScan] = [fetched, lastScan()];
    complain("");
  } catch {
    drawnScan = null;
    complain("This span could not be loaded. The charts show the one before.");
  }
  drawAll();
}

form.addEventListener("change", update);
form.addEventListener("submit", (event) => event.preventDefault());
addEventListener("resize", drawAll);
// A phone's data is spared while there is no new scan.
keepLive(() => (drawnScan && drawnScan === lastScan() && !readings.hidden ? drawAll() : update()));
update();
