// The selected plan: its figures, the command that exports it, its chart, its machines and its parts.

import { exactValues } from "./choice.js";
import { downloadCSV } from "./csv.js";
import { byId, say, showFigures } from "./dom.js";
import { MEASURES, counted, dateOf, decimal, grouped, isolated, moment } from "./format.js";
import { Gantt } from "./gantt.js";
import { LoadView } from "./load.js";
import { steer } from "./steer.js";
import { Table } from "./table.js";
import { Timetable } from "./timetable.js";
import { WaitsView } from "./waits.js";

export class PlanView {
  /**
   * @param {import("./shop.js").Shop} shop
   * @param {string | undefined} source the result's file; a live run has none yet
   */
  constructor(shop, source) {
    this.shop = shop;
    this.source = source;
    this.packed = "";
    this.gantt = new Gantt(() => this.waits.show());
    /** @type {WaitsView} */
    this.waits = new WaitsView(this.gantt);
    this.load = new LoadView(shop);
    steer(this.gantt);
    this.parts = new Table("parts", this.partColumns());
    this.parts.sortBy(3, -1);
    this.parts.onPick(({ part }) => {
      this.parts.select(this.parts.rows.find(row => row.part === part));
      this.gantt.follow(shop.first[part + 1] - 1);
    });
    byId("parts-box").ontoggle = () => this.showParts();
    byId("export").hidden = byId("replan-help").hidden = source === undefined;
    byId("copy").onclick = copyCommand;
  }

  /** @returns {Column<{part: number, times: Timetable}>[]} */
  partColumns() {
    const { parts, clock, labels } = this.shop;
    const span = (/** @type {number} */ time) => time > 0 ? decimal(time) : "";
    return [
      { title: "Part", words: true, value: ({ part }) => parts[part].id },
      { title: "Due", value: ({ part }) => parts[part].due || 0, text: ({ part }) => parts[part].due === null ? "" : moment(clock, Number(parts[part].due)) },
      { title: "Complete", value: ({ part, times }) => times.completion[part], text: ({ part, times }) => moment(clock, times.completion[part]) },
      { title: "Late by", value: ({ part, times }) => times.lateness(part), text: ({ part, times }) => span(times.lateness(part)) },
      { title: "Early by", value: ({ part, times }) => -times.lateness(part), text: ({ part, times }) => span(-times.lateness(part)) },
      { title: "Cost", value: ({ part, times }) => Number(times.cost(part)), text: ({ part, times }) => decimal(times.cost(part), 6) },
      ...labels.names.flatMap((name, k) => !parts.some((_, part) => labels.text(part, -1, k)) ? []
        : [{ title: name[0].toUpperCase() + name.slice(1), words: true, value: (/** @type {{part: number}} */ { part }) => labels.text(part, -1, k) }]),
    ];
  }

  /**
   * @param {Plan} plan
   * @param {string} packed
   * @param {number} number from 1, or 0 for a plan that has left a live front
   * @param {boolean} recommended
   */
  show(plan, packed, number, recommended) {
    const times = this.gantt.times && packed === this.packed ? this.gantt.times : new Timetable(this.shop, packed, plan.changes);
    const name = number ? `Plan ${number}` : "Your plan";
    say("plan-title", `${name}${recommended ? " ◆ recommended" : ""}${plan.changes && plan.changes.least ? " □ least changed" : ""}`);
    this.load.planName = name;
    byId("download").onclick = () => downloadCSV(times, `plan-${number}.csv`);
    say("plan-note", planNote(number, times));
    const result = quoted(this.source || besidePage("result.json"));
    say("command", `cellswarm export ${result} --plan ${number} --out plan-${number}.xlsx`);
    say("replan-command", `cellswarm replan ${result} INSTANCE --plan ${number} --now TIME`);
    say("copy", "Copy");
    if (times === this.gantt.times) return;

    this.packed = packed;
    const figures = exactValues(plan).map((value, k) => [MEASURES[k], value]);
    if (this.shop.hasDueDates) figures.push(["Late parts", `${grouped(plan.late)} of ${grouped(this.shop.parts.length)}`]);
    if (dateOf(this.shop.clock, times.lastEnd)) figures.push(["Work ends", dateOf(this.shop.clock, times.lastEnd)]);
    showFigures("figures", figures);
    say("paper-note", this.shop.paper ? paperNote(times) : "");
    say("bound", boundNote(times));
    say("changes", changesNote(times, plan));
    this.waits.offer(times);
    this.gantt.show(times);
    this.load.show(times);
    this.showParts();
  }

  showParts() {
    const { times } = this.gantt;
    if (times && byId("parts-box").hasAttribute("open")) this.parts.show(this.shop.parts.map((_, part) => ({ part, times })));
  }
}

/**
 * @param {number} number
 * @param {Timetable} times
 */
function planNote(number, times) {
  if (number === 0) return "The search has moved on, and this plan is no longer on the front. It stays here until you select another.";
  return times.makespan > Number.MAX_SAFE_INTEGER ? "Times this large are rounded in the chart. The export has them exactly." : "";
}

/** @param {Timetable} times */
function boundNote({ makespan, shop: { bound } }) {
  if (makespan <= bound) return "The makespan equals its lower bound: no plan is shorter.";
  return `The makespan is ${(Math.ceil(1000 * (makespan - bound) / bound) / 10).toFixed(1)}% above the lower bound of ${decimal(bound)}, which no plan can beat.`;
}

/**
 * @param {Timetable} times
 * @param {Plan} plan
 */
function changesNote(times, { changes }) {
  const { before, parts } = times.shop;
  if (!before || !changes) return "";
  const [makespan, , , cost] = exactValues(before);
  const late = times.lateParts().map(part => parts[part].id).filter(id => !before.late.has(id));
  return [
    `The plan before had a makespan of ${makespan} and a total cost of ${cost}.`,
    `Here ${counted(changes.machine, "operation")} changed machine, and ${grouped(changes.order)} changed order.`,
    ...changes.resource > 0 ? [`${counted(changes.resource, "operation")} kept machine and order, but changed operator or tool.`] : [],
    ...changes.gains ? [changes.gains] : [],
    late.length > 0 ? `${counted(late.length, "part")} became late: ${late.map(isolated).join(", ")}.` : "No part became late.",
    ...changes.beside ? ["This plan is not on the front, since another is at least as good in all three objectives."] : [],
  ].join(" ");
}

/** @param {Timetable} times */
function paperNote(times) {
  const added = times.makespan - times.lastEnd;
  if (added === 0) return "";
  const cells = times.orders.filter(order => order.parts.length > 0).map(order => isolated(times.shop.cells[order.cell]));
  return `Why the makespan exceeds the last bar: the paper model does not place travel in time. The last bar ends at ${decimal(times.lastEnd)}; ` +
    `the travel of all parts to machines outside their own cells, ${decimal(added)} in sum, is added afterwards, which gives ${decimal(times.makespan)}. ` +
    `A part's completion includes only its own travel. Order of cells: ${cells.join(", ")}. For a timetable with travel on the clock, solve with --model shop.`;
}

/**
 * The path of a file in the page's folder, so that the command works from any other.
 * @param {string} name
 */
function besidePage(name) {
  if (location.protocol !== "file:") return name;
  const { host, pathname } = new URL(name, location.href);
  try {
    return (host && `//${host}`) + decodeURIComponent(pathname).replace(/^\/([A-Za-z]:\/)/, "$1");
  } catch (notUTF8) {
    return name;
  }
}

/**
 * Quotes a path for the shell of the system that it belongs to.
 * @param {string} path
 */
function quoted(path) {
  if (/^[\w./:-]+$/.test(path)) return path;
  return /^([A-Za-z]:|\/\/|\\\\)[^"$`%]*$/.test(path) ? `"${path}"` : `'${path.replace(/'/g, "'\\''")}'`;
}

async function copyCommand() {
  const command = byId("command");
  try {
    await navigator.clipboard.writeText(command.textContent || "");
    say("copy", "Copied");
  } catch (refused) {
    const selection = getSelection();
    if (selection) selection.selectAllChildren(command);
    say("copy", "Press Ctrl+C");
  }
}
