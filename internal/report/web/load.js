// What each machine, operator and tool has to do: its load, and its dispatch list on the screen and on paper.

import { byId, html, say } from "./dom.js";
import { counted, dateOf, decimal, isolated, unitName } from "./format.js";
import { Table } from "./table.js";

/** @typedef {import("./timetable.js").Timetable} Timetable */
/** @typedef {{machine: number, work: number, setup: number, idle: number, down: number, share: number}} Load */

/**
 * How each holder spends the time from now until the last work ends, the busiest first.
 * @param {Timetable} times
 * @returns {Load[]}
 */
function machineLoads(times) {
  const { now, calendars, holders } = times.shop;
  const end = Math.max(now, times.lastEnd);
  return holders.map(({ unlimited }, machine) => {
    const use = times.use(machine, now, end);
    const [work, setup] = [use.work - use.ownSetup, use.setup + use.ownSetup];
    const up = unlimited ? 0 : calendars[machine].uptime(end) - calendars[machine].uptime(now);
    return { machine, work, setup, idle: Math.max(0, up - work - setup), down: unlimited ? 0 : end - now - up, share: up ? Math.min(1, (work + setup) / up) : 0 };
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
 * @param {number} holder
 * @returns {Column<number>[]}
 */
function dispatchColumns(times, holder) {
  const { shop } = times;
  const when = (/** @type {number} */ time) => dateOf(shop.clock, time) || decimal(time);
  const beside = (/** @type {number} */ o, /** @type {number} */ time) => {
    const [day, hour] = when(time).split(" ");
    return hour && when(times.start[o]).startsWith(day) ? hour : when(time);
  };
  const part = (/** @type {number} */ o) => shop.parts[shop.partOf[o]];
  const next = (/** @type {number} */ o) => shop.stepOf(o) + 1 < part(o).steps ? shop.machines[times.machineOf[o + 1]].id : "";
  const isMachine = holder < shop.machines.length;
  const setup = (/** @type {number} */ o) => times.ownSetup[o] + (isMachine ? times.setup[o] : 0);
  const any = (/** @type {(o: number) => unknown} */ test) => times.stillToDo(holder).some(test);
  const labelled = (/** @type {string} */ title, /** @type {string[]} */ ...names) => {
    const value = (/** @type {number} */ o) => names.map(name => shop.label(o, name)).join(" ").trim();
    return any(value) && { title, words: title !== "Qty", value };
  };
  /** @type {(Column<number> | false)[]} */
  const columns = [
    { title: "Start", value: o => times.start[o], text: o => when(times.start[o]) },
    { title: "End", value: o => times.leaves(o, holder), text: o => beside(o, times.leaves(o, holder)) },
    !isMachine && { title: "Machine", words: true, value: o => shop.machines[times.machineOf[o]].id },
    { title: "Part", words: true, value: o => part(o).id },
    labelled("Product", "product"),
    labelled("Qty", "quantity"),
    labelled("Operation", "operation", "operation name"),
    { title: "Step", value: o => shop.stepOf(o), text: o => `${shop.stepOf(o) + 1} of ${part(o).steps}` },
    { title: "Time", value: o => times.time[o], text: o => decimal(times.time[o]) },
    shop.hasSetups && { title: "Setup", value: setup, text: o => setup(o) ? decimal(setup(o)) + (isMachine && times.setup[o] ? ` from ${beside(o, times.begin(o))}` : "") : "" },
    shop.labels.hasSetups && { title: "Run", value: o => times.time[o] - times.ownSetup[o], text: o => decimal(times.time[o] - times.ownSetup[o]) },
    isMachine && any(o => times.resourceOf[o] >= 0) && { title: "With", words: true, value: o => times.resourceOf[o] < 0 ? "" : shop.holders[times.resourceOf[o]].id },
    any(o => shop.wait(o)) && { title: "Then wait", value: o => shop.wait(o), text: o => shop.wait(o) ? decimal(shop.wait(o)) : "" },
    { title: "Then to", words: true, value: next },
    shop.hasDueDates && { title: "Due", value: o => part(o).due || 0, text: o => part(o).due === null ? "" : when(Number(part(o).due)) },
    labelled("Customer", "customer"),
    shop.hasStatus && { title: "Status", words: true, value: o => times.status(o) },
  ];
  return columns.flatMap(column => column || []);
}

/**
 * An operation's other labels.
 * @param {import("./shop.js").Shop} shop
 * @param {number} o
 */
function notesOf({ labels, partOf }, o) {
  return labels.lines(partOf[o], o, labels.known).join(" · ");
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
      { title: shop.hasResources ? "Name" : "Machine", words: true, value: load => shop.holders[load.machine].id },
      { title: "Busy", value: load => load.share, text: load => shop.holders[load.machine].unlimited ? "unlimited" : loadBar(load) },
      length("Work", "work"), length("Setup", "setup"), length("Idle", "idle"), length("Down", "down"),
    ]);
    this.table.sortBy(1, -1);
    this.table.onPick(({ machine }) => {
      this.picked = machine;
      this.showList();
    });
    byId("print-all").onclick = () => this.print(shop.holders.map((_, machine) => machine));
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
    say("load-note", busiest.share ? `The bottleneck is ${isolated(this.shop.holders[busiest.machine].id)}: it is busy for ${Math.round(100 * busiest.share)}% of its up-time ${since}.`
      : this.loads.some(load => load.work) ? "No machine limits the work that is left." : "All work is done.");
    this.table.show(this.loads);
    this.showList();
  }

  showList() {
    const { times, machine } = this;
    if (!times) return;
    this.table.select(this.loads.find(load => load.machine === machine));
    say("dispatch-title", `Dispatch list of ${isolated(this.shop.holders[machine].id)}`);
    const notes = times.stillToDo(machine).some(o => notesOf(this.shop, o)) ? [{ title: "Notes", words: true, value: (/** @type {number} */ o) => notesOf(this.shop, o) }] : [];
    new Table("dispatch", dispatchColumns(times, machine).concat(notes)).show(times.stillToDo(machine));
  }

  /**
   * Prints the lists of those machines that have work left, each on pages of its own. While the printout has
   * content, the style sheet prints nothing else.
   * @param {number[]} machines
   */
  print(machines) {
    const { times, shop } = this;
    if (!times) return;
    const blanks = shop.paper ? [] : ["Actual start", "Actual end", ...shop.labels.names.includes("quantity") ? ["Qty done"] : []];
    const asOf = shop.now ? [`as of ${dateOf(shop.clock, shop.now) || decimal(shop.now)}`] : [];
    const lists = machines.filter(machine => machines.length === 1 || times.stillToDo(machine).length > 0).map(machine => {
      const { id, cell } = shop.holders[machine];
      const [operations, columns] = [times.stillToDo(machine), dispatchColumns(times, machine)];
      const table = html("table", {});
      for (const o of operations) {
        const notes = notesOf(shop, o) ? [html("tr", {}, html("td", { class: "text notes", colspan: columns.length + blanks.length }, notesOf(shop, o)))] : [];
        table.append(html("tbody", {}, html("tr", {}, ...columns.map(column => Table.cell(column, o)), ...blanks.map(() => html("td", { class: "blank" }))), ...notes));
      }
      const heads = [...columns, ...blanks.map(title => ({ title, words: true }))].map(({ title, words }) => html("th", { class: words ? "text" : "" }, title));
      table.prepend(html("thead", {}, html("tr", {}, ...heads)));
      const place = machine < shop.machines.length ? `Cell ${isolated(shop.cells[cell])}` : "Operator or tool";
      const facts = [place, isolated(shop.name), this.planName, ...asOf, counted(operations.length, "operation"), ...shop.clock ? [`times in ${unitName(shop.clock.unit)}`] : []];
      return html("article", {}, html("h2", { dir: "auto" }, id), html("p", {}, facts.join(" · ")), table);
    });
    byId("printout").replaceChildren(...lists);
    if (lists.length > 0) print();
  }
}
