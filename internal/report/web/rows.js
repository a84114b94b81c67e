// The rows of the Gantt chart.

import { counted, isolated } from "./format.js";

/** @typedef {import("./timetable.js").Timetable} Timetable */

const MOST_LANES = 12;

/**
 * The chart's rows for machines, under their cells, and then those for operators and tools.
 * @param {Timetable} times
 * @returns {GanttRow[]}
 */
export function machineRows(times) {
  const { cells, machines, holders } = times.shop;
  const rows = holders.map((_, holder) => rowsOf(times, holder));
  const staff = rows.slice(machines.length).flat();
  return cells.flatMap((name, cell) => {
    const members = rows.filter((_, j) => j < machines.length && machines[j].cell === cell);
    return [headingRow(`Cell ${isolated(name)}`, counted(members.length, "machine")), ...members.flat()];
  }).concat(staff.length > 0 ? [headingRow("Operators and tools", String(staff.length)), ...staff] : []);
}

/**
 * A holder's row. An unlimited machine gets further ones for the lots that it has at once.
 * @param {Timetable} times
 * @param {number} holder
 * @returns {GanttRow[]}
 */
function rowsOf(times, holder) {
  const { id, unlimited } = times.shop.holders[holder];
  if (!unlimited) return [{ label: id, operations: times.onHolder[holder], holder }];
  /** @type {number[][]} */
  const lanes = [[]];
  const freeAt = (/** @type {number[]} */ lane) => lane.length > 0 ? times.end[lane[lane.length - 1]] : 0;
  for (const o of times.onHolder[holder]) {
    const lane = lanes.find(lane => freeAt(lane) <= times.start[o]) || lanes.length >= MOST_LANES && lanes.reduce((a, b) => freeAt(a) <= freeAt(b) ? a : b);
    if (lane) lane.push(o);
    else lanes.push([o]);
  }
  return lanes.map((operations, k) => ({ label: k ? "" : id, operations, holder }));
}

/**
 * The chart's rows for parts: under the cells that the paper model gave them, or else in order of completion.
 * @param {Timetable} times
 * @returns {GanttRow[]}
 */
export function partRows(times) {
  const { shop } = times;
  const rows = shop.parts.map(({ id }, part) => ({ label: id, operations: shop.route(part), part }));
  if (!shop.paper) return rows.sort((a, b) => times.completion[a.part] - times.completion[b.part]);
  return times.orders.flatMap(({ cell, parts }) =>
    [headingRow(`Cell ${isolated(shop.cells[cell])}`, counted(parts.length, "part")), ...parts.map(i => rows[i])]);
}

/**
 * @param {string} name
 * @param {string} size
 * @returns {GanttRow}
 */
function headingRow(name, size) {
  return { label: `${name} · ${size}`, heading: true, operations: [] };
}
