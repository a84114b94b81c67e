// Axes for the small plots.

import { svg } from "./dom.js";
import { grouped, roundTicks } from "./format.js";

/** @typedef {{title: string, values: number[], whole?: boolean}} Axis */

/**
 * The range of an axis, with a margin, and its ticks. A single value stands in the middle.
 * @param {Axis} axis
 * @param {number} mostTicks
 */
function layOutAxis({ values, whole }, mostTicks) {
  const low = values.reduce((a, b) => Math.min(a, b));
  const high = values.reduce((a, b) => Math.max(a, b));
  const margin = (high - low) * 0.05 || 1 + high;
  const ticks = low < high ? roundTicks(Math.max(low - margin, 0), high + margin, mostTicks, whole)
    : [{ value: low, label: grouped(Number(low.toFixed(3))) }];
  return { low: low - margin, high: high + margin, ticks };
}

/**
 * Draws an empty plot as wide as its holder, and returns it with the pixel of a value on each axis.
 * @param {Element} holder
 * @param {number} height
 * @param {Axis} across
 * @param {Axis} up
 */
export function drawAxes(holder, height, across, up) {
  const width = Math.max(holder.clientWidth, 160);
  const { low: xLow, high: xHigh, ticks: xTicks } = layOutAxis(across, width / 56);
  const { low: yLow, high: yHigh, ticks: yTicks } = layOutAxis(up, height / 32);
  const left = 12 + 6.5 * Math.max(2, ...yTicks.map(tick => tick.label.length));
  const [right, top, bottom] = [width - 8, 22, height - 36];
  const x = (/** @type {number} */ value) => left + (value - xLow) / (xHigh - xLow) * (right - left);
  const y = (/** @type {number} */ value) => bottom - (value - yLow) / (yHigh - yLow) * (bottom - top);

  const element = svg("svg", { height, viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": `${up.title} against ${across.title}` },
    svg("text", { class: "title", x: 0, y: 12 }, up.title),
    svg("text", { class: "title", x: right, y: height - 4, "text-anchor": "end" }, across.title),
    svg("rect", { class: "grid", fill: "none", x: left, y: top, width: right - left, height: bottom - top }));
  for (const { value, label } of xTicks) {
    element.append(svg("line", { class: "grid", x1: x(value), x2: x(value), y1: top, y2: bottom }),
      svg("text", { x: x(value), y: bottom + 14, "text-anchor": "middle" }, label));
  }
  for (const { value, label } of yTicks) {
    element.append(svg("line", { class: "grid", x1: left, x2: right, y1: y(value), y2: y(value) }),
      svg("text", { x: left - 5, y: y(value) + 4, "text-anchor": "end" }, label));
  }
  holder.replaceChildren(element);
  return { element, x, y };
}

/** @typedef {ReturnType<typeof drawAxes>} Plot */

/**
 * Draws one column of rows against their first, in steps, with a dot on the last value.
 * @param {Plot} plot
 * @param {number[][]} rows
 * @param {number} column
 */
export function drawSeries(plot, rows, column, kind = "") {
  const path = rows.map((row, at) => `${at ? "H" : "M"}${plot.x(row[0])}${at ? "V" : ","}${plot.y(row[column])}`);
  const last = rows[rows.length - 1];
  plot.element.append(svg("path", { class: `series ${kind}`, d: path.join("") }),
    svg("circle", { class: "dot", cx: plot.x(last[0]), cy: plot.y(last[column]), r: 3 }));
}
