// Works out one plan's times from what pack.go kept of it. Whole thousandths are exact up to 2^53.

import { counted, decimal, isolated, moment } from "./format.js";
import { unpack } from "./shop.js";

export class Timetable {
  /**
   * @param {import("./shop.js").Shop} shop
   * @param {string} packed
   */
  constructor(shop, packed) {
    this.shop = shop;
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

    if (shop.paper) this.followOrders(unpack(packed));
    else this.followGaps(unpack(packed));
    this.lastEnd = this.end.reduce((a, b) => Math.max(a, b), 0);
    this.makespan = this.addedTravel.reduce((a, b) => a + b, this.lastEnd);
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
          if (o < shop.first[i + 1] && shop.machineOf[o] === j) {
            this.start[o] = clock;
            clock += shop.time[o];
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
    for (let o = 0; o < shop.operations; o++) {
      const i = shop.partOf[o];
      const calendar = shop.calendars[shop.machineOf[o]];
      this.start[o] = this.completion[i] + numbers[0] * numbers[o + 1];
      this.end[o] = calendar.end(calendar.uptime(this.start[o]) + shop.time[o]);
      this.completion[i] = this.end[o];
      this.onMachine[shop.machineOf[o]].push(o);
    }
    this.onMachine.forEach((operations, j) => {
      const calendar = shop.calendars[j];
      let previous = 0;
      for (const o of operations.sort((a, b) => this.start[a] - this.start[b])) {
        const { family } = shop.parts[shop.partOf[o]];
        this.setup[o] = shop.setupTime(j, previous, family);
        this.setupStart[o] = calendar.start(calendar.uptime(this.start[o]) - this.setup[o]);
        previous = family;
      }
    });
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
   * An operation and its part, in a few short sentences.
   * @param {number} o
   */
  describe(o) {
    const { shop } = this;
    const i = shop.partOf[o];
    const part = shop.parts[i];
    const lines = [
      `${isolated(part.id)}, step ${o - shop.first[i] + 1} of ${part.steps}, on ${isolated(shop.machines[shop.machineOf[o]].id)}`,
      `From ${moment(shop.clock, this.start[o])} to ${moment(shop.clock, this.end[o])}`,
    ];
    const pause = this.end[o] - this.start[o] - shop.time[o];
    if (pause) lines.push(`Paused for ${decimal(pause)} by downtime`);
    if (this.setup[o]) lines.push(`Setup of ${decimal(this.setup[o])} from ${moment(shop.clock, this.setupStart[o])}`);
    if (shop.travel[o]) lines.push(`Travel of ${decimal(shop.travel[o])} to get here`);
    return lines.concat(this.describePart(i));
  }

  /** @param {number} i */
  describePart(i) {
    const { clock, parts } = this.shop;
    const { due } = parts[i];
    const travel = this.addedTravel[i] ? `, with travel of ${decimal(this.addedTravel[i])}` : "";
    const lines = [`Complete at ${moment(clock, this.completion[i])}${travel}`];
    const lateness = this.lateness(i);
    const verdict = lateness ? `${lateness > 0 ? "late" : "early"} by ${decimal(Math.abs(lateness))}` : "on time";
    if (due !== null) lines.push(`Due at ${moment(clock, due)}: ${verdict}`);
    return lines;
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
