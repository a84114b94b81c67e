// Works out one plan's times from what pack.go kept of it. Whole thousandths are exact up to 2^53.

import { counted, isolated } from "./format.js";
import { countWhile, unpack } from "./shop.js";

export class Timetable {
  /**
   * @param {import("./shop.js").Shop} shop
   * @param {string} packed
   * @param {Changes} [changes] of a replan's plan
   */
  constructor(shop, packed, changes) {
    this.shop = shop;
    this.machineOf = new Int32Array(shop.operations);
    this.time = new Float64Array(shop.operations);
    /** The travel before each operation, in the shop model. */
    this.travel = new Float64Array(shop.operations);
    this.start = new Float64Array(shop.operations);
    this.end = new Float64Array(shop.operations);
    this.setup = new Float64Array(shop.operations);
    this.setupStart = new Float64Array(shop.operations);
    this.completion = new Float64Array(shop.parts.length);
    /** Each machine's operations, in order of time. */
    this.onMachine = shop.machines.map(() => /** @type {number[]} */ ([]));
    /** The paper model's cells in the order in which they run, and the travel that it adds to each part. */
    this.orders = /** @type {{cell: number, parts: number[]}[]} */ ([]);
    this.addedTravel = new Float64Array(shop.parts.length);

    let reordered = 0;
    this.reordered = new Set(unpack(changes ? changes.reordered : "").map(difference => reordered += difference));
    let restaffed = 0;
    this.restaffed = new Set(unpack(changes ? changes.restaffed : "").map(difference => restaffed += difference));

    const numbers = unpack(packed);
    this.takeChoices(numbers);
    if (shop.paper) this.followOrders(numbers);
    else this.followGaps(numbers);
    this.lastEnd = this.end.reduce((a, b) => Math.max(a, b), 0);
    this.makespan = this.addedTravel.reduce((a, b) => a + b, this.lastEnd);
  }

  /**
   * Gives each operation its machine and time. The choices among several options end the numbers.
   * @param {number[]} numbers
   */
  takeChoices(numbers) {
    const { shop } = this;
    let at = numbers.length;
    for (let o = shop.operations - 1; o >= 0; o--) {
      const { machine, time } = shop.option(o, shop.optionCount(o) > 1 ? numbers[--at] : 0);
      this.machineOf[o] = machine;
      this.time[o] = time;
    }
  }

  /**
   * The paper model: one sequence through all machines, in which a part also waits at those that it skips.
   * @param {number[]} numbers
   */
  followOrders(numbers) {
    const { shop } = this;
    for (let at = 0; at < numbers.length; at += 2 + numbers[at + 1]) {
      this.orders.push({ cell: numbers[at], parts: numbers.slice(at + 2, at + 2 + numbers[at + 1]) });
    }
    const free = new Float64Array(shop.machines.length);
    for (const { cell, parts } of this.orders) {
      for (const i of parts) {
        const { move, moves } = shop.parts[i];
        let clock = 0;
        let o = shop.first[i];
        for (let j = 0; j < free.length; j++) {
          clock = Math.max(clock, free[j]);
          if (o < shop.first[i + 1] && this.machineOf[o] === j) {
            this.start[o] = clock;
            clock += this.time[o];
            this.end[o] = clock;
            this.onMachine[j].push(o++);
            if (shop.machines[j].cell !== cell) this.addedTravel[i] += moves ? moves[cell] : move;
          }
          free[j] = clock;
        }
        this.completion[i] = clock + this.addedTravel[i];
      }
    }
  }

  /**
   * The shop model: the gaps give the starts, the calendars the ends, and each machine's order its setups.
   * @param {number[]} numbers
   */
  followGaps(numbers) {
    const { shop } = this;
    for (let o = 0, at = 1; o < shop.operations; o++) {
      const [i, step, machine] = [shop.partOf[o], shop.stepOf(o), this.machineOf[o]];
      const { fixed = [] } = shop.parts[i];
      const calendar = shop.calendars[machine];
      this.start[o] = fixed[step] ? fixed[step][0] : this.completion[i] + numbers[0] * numbers[at++];
      this.end[o] = fixed[step] ? fixed[step][1] : calendar.end(calendar.uptime(this.start[o]) + this.time[o]);
      if (step > 0) this.travel[o] = shop.travelTime(i, this.machineOf[o - 1], machine);
      this.completion[i] = this.end[o];
      this.onMachine[machine].push(o);
    }
    this.onMachine.forEach((operations, j) => {
      const calendar = shop.calendars[j];
      let [previous, free] = [0, 0];
      for (const o of operations.sort((a, b) => this.start[a] - this.start[b])) {
        const { family } = shop.parts[shop.partOf[o]];
        const begin = calendar.uptime(this.start[o]);
        // Only a fixed step may have had less room than its setup takes.
        this.setup[o] = Math.max(0, Math.min(shop.setupTime(j, previous, family), begin - calendar.uptime(free)));
        this.setupStart[o] = calendar.start(begin - this.setup[o]);
        [previous, free] = [family, this.end[o]];
      }
    });
  }

  /**
   * The up-time that a machine spends on work and on setups during a stretch of time, and the work of each part.
   * @param {number} machine
   * @param {number} from
   * @param {number} to
   */
  use(machine, from, to) {
    const [calendar, operations] = [this.shop.calendars[machine], this.onMachine[machine]];
    const within = (/** @type {number} */ start, /** @type {number} */ end) =>
      Math.max(0, calendar.uptime(Math.min(end, to)) - calendar.uptime(Math.max(start, from)));
    const use = { work: 0, setup: 0, byPart: /** @type {Map<number, number>} */ (new Map()) };
    for (const o of operations.slice(countWhile(operations.length, k => this.end[operations[k]] <= from))) {
      const begin = this.setup[o] ? this.setupStart[o] : this.start[o];
      if (begin >= to) break;
      const [part, work] = [this.shop.partOf[o], within(this.start[o], this.end[o])];
      use.work += work;
      use.setup += within(begin, this.start[o]);
      if (work) use.byPart.set(part, work + (use.byPart.get(part) || 0));
    }
    return use;
  }

  /** @param {number} machine */
  stillToDo(machine) {
    return this.onMachine[machine].filter(o => this.end[o] > this.shop.now);
  }

  /**
   * The downtime between an operation's start and its end.
   * @param {number} o
   */
  pause(o) {
    const calendar = this.shop.calendars[this.machineOf[o]];
    return this.end[o] - this.start[o] - (calendar.uptime(this.end[o]) - calendar.uptime(this.start[o]));
  }

  /**
   * When a component has reached the machine of an operation that waits for it.
   * @param {number} component
   * @param {number} o
   */
  arrival(component, o) {
    return this.completion[component] + this.shop.travelTime(component, this.machineOf[this.shop.first[component + 1] - 1], this.machineOf[o]);
  }

  /**
   * Where the plan before a replan had an operation, if that differs from where it is. The machine is -1 if it is gone.
   * @param {number} o
   */
  earlierPlace(o) {
    const [code, start, end] = this.shop.before ? this.shop.before.steps.slice(3 * o, 3 * o + 3) : [0];
    const same = code - 2 === this.machineOf[o] && start === this.start[o] && end === this.end[o];
    return code === 0 || same ? undefined : { machine: code - 2, start, end };
  }

  /**
   * What a replan has done to an open operation, in the words of the export.
   * @param {number} o
   */
  change(o) {
    const { before } = this.shop;
    if (!before || this.shop.isFixed(o)) return "";
    if (before.steps[3 * o] === 0) return "new";
    if (before.steps[3 * o] - 2 !== this.machineOf[o]) return "other machine";
    return this.reordered.has(o) ? "other order" : this.restaffed.has(o) ? "other resource" : "";
  }

  /** @param {number} o */
  status(o) {
    if (!this.shop.isFixed(o)) return this.change(o);
    if (this.end[o] <= this.shop.now) return "done";
    return this.start[o] < this.shop.now ? "running" : "frozen";
  }

  lateParts() {
    return this.shop.parts.map((_, part) => part).filter(part => this.lateness(part) > 0);
  }

  /**
   * How long after its due date a part is complete: negative if it is early, and 0 if it has none.
   * @param {number} part
   */
  lateness(part) {
    const { due } = this.shop.parts[part];
    return due === null ? 0 : this.completion[part] - due;
  }

  /**
   * What a part's earliness or tardiness costs, in millionths.
   * @param {number} part
   */
  cost(part) {
    const { earlinessCost, tardinessCost } = this.shop.parts[part];
    const lateness = this.lateness(part);
    return BigInt(Math.abs(lateness)) * BigInt(lateness > 0 ? tardinessCost : earlinessCost);
  }

  /**
   * The chart's rows for machines, under their cells.
   * @returns {GanttRow[]}
   */
  machineRows() {
    const { cells, machines } = this.shop;
    const rows = machines.map(({ id }, machine) => ({ label: id, operations: this.onMachine[machine], machine }));
    return cells.flatMap((name, cell) => {
      const members = rows.filter(row => machines[row.machine].cell === cell);
      return [headingRow(`Cell ${isolated(name)}`, counted(members.length, "machine")), ...members];
    });
  }

  /**
   * The chart's rows for parts: under the cells that the paper model gave them, or else in order of completion.
   * @returns {GanttRow[]}
   */
  partRows() {
    const { shop } = this;
    const rows = shop.parts.map(({ id }, part) => ({ label: id, operations: shop.route(part), part }));
    if (!shop.paper) return rows.sort((a, b) => this.completion[a.part] - this.completion[b.part]);
    return this.orders.flatMap(({ cell, parts }) =>
      [headingRow(`Cell ${isolated(shop.cells[cell])}`, counted(parts.length, "part")), ...parts.map(i => rows[i])]);
  }
}

/**
 * @param {string} name
 * @param {string} size
 * @returns {GanttRow}
 */
function headingRow(name, size) {
  return { label: `${name} · ${size}`, heading: true, operations: [] };
}
