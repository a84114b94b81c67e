// A plan as CSV, letter for letter as package export writes it.

import { html } from "./dom.js";
import { dateOf, decimal } from "./format.js";

/** @typedef {[heading: string, cell: (operation: number) => string]} Field */

/**
 * A name as a cell. An apostrophe keeps a spreadsheet from running it, trimming it or taking it for a section's title.
 * @param {string} name
 */
function nameCell(name) {
  const bare = name.replace(/^'+/, "");
  const text = /^[=+\-@\s\p{Cf}]|[\s\p{Cf}]$|^\[[^]+\]$/u.test(bare) ? `'${name}` : name;
  return /[,;|\t"\r\n]|^[\d.]/.test(text) ? `"${text.replace(/"/g, "\"\"")}"` : text;
}

/** @param {number | bigint} whole */
function numberCell(whole, places = 3) {
  return decimal(whole, places).replace(/\u202f/g, "");
}

/**
 * @param {unknown} applies
 * @param {Field[]} fields
 */
function fieldsIf(applies, ...fields) {
  return applies ? fields : [];
}

/**
 * @param {import("./timetable.js").Timetable} times
 * @returns {Field[]}
 */
function operationFields(times) {
  const { shop } = times;
  const date = (/** @type {number} */ time) => dateOf(shop.clock, time);
  const { hasSetups } = shop;
  const setup = (/** @type {number} */ o) => times.setup[o] + times.ownSetup[o];
  return [
    ["machine", o => nameCell(shop.machines[times.machineOf[o]].id)],
    ["cell", o => nameCell(shop.cells[shop.machines[times.machineOf[o]].cell])],
    ["part", o => nameCell(shop.parts[shop.partOf[o]].id)],
    ["step", o => String(shop.stepOf(o) + 1)],
    ["start", o => numberCell(times.start[o])],
    ["end", o => numberCell(times.end[o])],
    ["time", o => numberCell(times.time[o])],
    ...fieldsIf(shop.clock, ["start_date", o => date(times.start[o])], ["end_date", o => date(times.end[o])]),
    ...fieldsIf(hasSetups, ["setup", o => numberCell(setup(o))], ["setup_start", o => setup(o) ? numberCell(times.begin(o)) : ""]),
    ...fieldsIf(hasSetups && shop.clock, ["setup_date", o => setup(o) ? date(times.begin(o)) : ""]),
  ];
}

/**
 * What a step takes besides its machine, and its labels.
 * @param {import("./timetable.js").Timetable} times
 * @returns {Field[]}
 */
function paperworkFields(times) {
  const { shop } = times;
  const withResource = (/** @type {(o: number) => string} */ cell) => (/** @type {number} */ o) => times.resourceOf[o] < 0 ? "" : cell(o);
  const labels = shop.labels.names.map((name, k) => /** @type {Field} */ ([nameCell(shop.labels.headings[k]), o => {
    const text = shop.labels.text(shop.partOf[o], o, k);
    return name === "quantity" && /^(0|[1-9]\d*)(\.\d{0,2}[1-9])?$/.test(text) ? text : nameCell(text);
  }]));
  return [
    ...fieldsIf(shop.labels.hasSetups, ["run", o => numberCell(times.time[o] - times.ownSetup[o])]),
    ...fieldsIf(shop.hasResources, ["operator", withResource(o => nameCell(shop.holders[times.resourceOf[o]].id))], ["operator_end", withResource(o => numberCell(times.released[o]))]),
    ...fieldsIf(shop.hasResources && shop.clock, ["operator_end_date", withResource(o => dateOf(shop.clock, times.released[o]))]),
    ...fieldsIf(shop.hasWaits, ["wait", o => numberCell(shop.wait(o))]),
    ...labels,
  ];
}

/**
 * The fields that sum up a part. Their cells take the part's number.
 * @param {import("./timetable.js").Timetable} times
 * @returns {Field[]}
 */
function partFields(times) {
  const { shop } = times;
  const cellOf = new Map(times.orders.flatMap(({ cell, parts }) => parts.map(part => [part, shop.cells[cell]])));
  const withDue = (/** @type {(due: number, part: number) => string} */ cell) => (/** @type {number} */ part) => {
    const { due } = shop.parts[part];
    return due === null ? "" : cell(due, part);
  };
  return [
    ...fieldsIf(shop.paper, ["cell", part => nameCell(cellOf.get(part) || "")]),
    ["travel", part => numberCell(shop.route(part).reduce((sum, o) => sum + times.travel[o], times.addedTravel[part]))],
    ["completion", part => numberCell(times.completion[part])],
    ["due", withDue(due => numberCell(due))],
    ["early_by", withDue((_, part) => numberCell(Math.max(0, -times.lateness(part))))],
    ["late_by", withDue((_, part) => numberCell(Math.max(0, times.lateness(part))))],
    ["earliness", part => numberCell(times.lateness(part) < 0 ? times.cost(part) : 0, 6)],
    ["tardiness", part => numberCell(times.lateness(part) > 0 ? times.cost(part) : 0, 6)],
    ...fieldsIf(shop.clock, ["completion_date", part => dateOf(shop.clock, times.completion[part])], ["due_date", withDue(due => dateOf(shop.clock, due))]),
  ];
}

/** @param {import("./timetable.js").Timetable} times */
function scheduleCSV(times) {
  const { shop } = times;
  const [own, ofPart] = [operationFields(times), partFields(times)];
  const last = fieldsIf(shop.hasStatus, ["status", o => times.status(o)]).concat(paperworkFields(times));
  const summaries = shop.parts.map((_, part) => ofPart.map(([, cell]) => cell(part)).join());
  const headings = [...own.map(([heading]) => heading), ...ofPart.map(([heading]) => `part_${heading}`), ...last.map(([heading]) => heading)];
  const rows = times.onMachine.flat().map(o => [...own.map(([, cell]) => cell(o)), summaries[shop.partOf[o]], ...last.map(([, cell]) => cell(o))].join());
  const text = `${headings.join()}\n${rows.join("\n")}\n`;
  // Without the mark, Excel assumes a code page.
  return /\P{ASCII}/u.test(text) ? `\ufeff${text}` : text;
}

/**
 * @param {import("./timetable.js").Timetable} times
 * @param {string} name of the file
 */
export function downloadCSV(times, name) {
  const address = URL.createObjectURL(new Blob([scheduleCSV(times)], { type: "text/csv" }));
  html("a", { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60000);
}
