// What each machine has to do: its load, and its dispatch list on the screen and on paper.

import { byId, html, say } from "./dom.js";
import { counted, dateOf, decimal, isolated } from "./format.js";
import { Table } from "./table.js";

/** @typedef {import("./timetable.js").Timetable} Timetable */
/** @typedef {{machine: number, work: number, setup: number, idle: number, down: number, share: number}} Load */

/**
 * How each machine spends the time from now until the last work ends, the busiest first.
 * @param {Timetable} times
 * @returns {Load[]}
 */
function machineLoads(times) {
  const { now, calendars } = times.shop;
  const end = Math.max(now, times.lastEnd);
  return times.onMachine.map((_, machine) => {
    const { work, setup } = times.use(machine, now, end);
    const up = calendars[machine].uptime(end) - calendars[machine].uptime(now);
    return { machine, work, setup, idle: Math.max(0, up - work - setup), down: end - now - up, share: up ? Math.min(1, (work + setup) / up) : 0 };
  }).sort((a, b) => b.share - a.share || b.work - a.work);
}

/** @param {Load} load */
function loadBar({ work, setup, idle, share }) {
  const piece = (/** @type {string} */ kind, /** @type {number} */ time) => html("i", { class: `key ${kind}`, style: `flex:${time / (work + setup + idle || 1)}` });
  return html("span", { class: "load" }, html("span", {}, piece("work", work), piece("setup", setup)), `${Math.round(100 * share)}%`);
}

/**
 * The columns of a dispatch list, whose rows are operations. An end or a setup on the day of the start shows only its hour.
 * @param {Timetable} times
 * @returns {Column<number>[]}
 */
function dispatchColumns(times) {
  const { shop } = times;
  const when = (/** @type {number} */ time) => dateOf(shop.clock, time) || decimal(time);
  const beside = (/** @type {number} */ o, /** @type {number} */ time) => {
    const [day, hour] = when(time).split(" ");
    return hour && when(times.start[o]).startsWith(day) ? hour : when(time);
  };
  const part = (/** @type {number} */ o) => shop.parts[shop.partOf[o]];
  const next = (/** @type {number} */ o) => shop.stepOf(o) + 1 < part(o).steps ? shop.machines[times.machineOf[o + 1]].id : "";
  /** @type {(Column<number> | false)[]} */
  const columns = [
    { title: "Start", value: o => times.start[o], text: o => when(times.start[o]) },
    { title: "End", value: o => times.end[o], text: o => beside(o, times.end[o]) },
    { title: "Part", words: true, value: o => part(o).id },
    { title: "Step", value: o => shop.stepOf(o), text: o => `${shop.stepOf(o) + 1} of ${part(o).steps}` },
    { title: "Time", value: o => times.time[o], text: o => decimal(times.time[o]) },
    shop.setups.size > 0 && { title: "Setup", value: o => times.setup[o], text: o => times.setup[o] ? `${decimal(times.setup[o])} from ${beside(o, times.setupStart[o])}` : "" },
    { title: "Then to", words: true, value: next },
    shop.hasDueDates && { title: "Due", value: o => part(o).due || 0, text: o => part(o).due === null ? "" : when(Number(part(o).due)) },
    shop.hasStatus && { title: "Status", words: true, value: o => times.status(o) },
  ];
  return columns.flatMap(column => column || []);
}

export class LoadView {
  /** @param {import("./shop.js").Shop} shop */
  constructor(shop) {
    this.shop = shop;
    /** @type {Timetable | undefined} */
    this.times = undefined;
    this.planName = "";
    /** The machine that the user has picked, or -1 for the bottleneck. */
    this.picked = -1;
    /** @type {Load[]} */
    this.loads = [];
    const length = (/** @type {string} */ title, /** @type {"work" | "setup" | "idle" | "down"} */ key) =>
      /** @type {Column<Load>} */ ({ title, value: load => load[key], text: load => decimal(load[key]) });
    /** @type {Table<Load>} */
    this.table = new Table("load", [
      { title: "Machine", words: true, value: load => shop.machines[load.machine].id },
      { title: "Busy", value: load => load.share, text: loadBar },
      length("Work", "work"), length("Setup", "setup"), length("Idle", "idle"), length("Down", "down"),
    ]);
    this.table.sortBy(1, -1);
    this.table.onPick(({ machine }) => {
      this.picked = machine;
      this.showList();
    });
    byId("print-all").onclick = () => this.print(shop.machines.map((_, machine) => machine));
    byId("print-one").onclick = () => this.print([this.machine]);
    addEventListener("afterprint", () => byId("printout").replaceChildren());
  }

  get machine() {
    return this.picked < 0 ? this.loads[0].machine : this.picked;
  }

  /** @param {Timetable} times */
  show(times) {
    this.times = times;
    this.loads = machineLoads(times);
    const [busiest] = this.loads;
    const since = this.shop.now ? "from now until the last work ends" : "until the last work ends";
    say("load-note", busiest.share ? `The bottleneck is ${isolated(this.shop.machines[busiest.machine].id)}: it is busy for ${Math.round(100 * busiest.share)}% of its up-time ${since}.`
      : "All work is done.");
    this.table.show(this.loads);
    this.showList();
  }

  showList() {
    const { times, machine } = this;
    if (!times) return;
    this.table.select(this.loads.find(load => load.machine === machine));
    say("dispatch-title", `Dispatch list of ${isolated(this.shop.machines[machine].id)}`);
    new Table("dispatch", dispatchColumns(times)).show(times.stillToDo(machine));
  }

  /**
   * Prints the lists of those machines that have work left, each on pages of its own. While the printout has
   * content, the style sheet prints nothing else.
   * @param {number[]} machines
   */
  print(machines) {
    const { times, shop } = this;
    if (!times) return;
    const columns = dispatchColumns(times);
    const blanks = shop.paper ? [] : ["Actual start", "Actual end"];
    const asOf = shop.now ? [`as of ${dateOf(shop.clock, shop.now) || decimal(shop.now)}`] : [];
    const lists = machines.filter(machine => machines.length === 1 || times.stillToDo(machine).length > 0).map(machine => {
      const { id, cell } = shop.machines[machine];
      const operations = times.stillToDo(machine);
      const body = html("tbody", {});
      for (const o of operations) {
        body.append(html("tr", {}, ...columns.map(column => Table.cell(column, o)), ...blanks.map(() => html("td", { class: "blank" }))));
      }
      const heads = [...columns, ...blanks.map(title => ({ title, words: true }))].map(({ title, words }) => html("th", { class: words ? "text" : "" }, title));
      const facts = [`Cell ${isolated(shop.cells[cell])}`, isolated(shop.name), this.planName, ...asOf, counted(operations.length, "operation")];
      return html("article", {}, html("h2", { dir: "auto" }, id), html("p", {}, facts.join(" · ")), html("table", {}, html("thead", {}, html("tr", {}, ...heads)), body));
    });
    byId("printout").replaceChildren(...lists);
    if (lists.length > 0) print();
  }
}
