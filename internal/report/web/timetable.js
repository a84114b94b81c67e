// Restores one plan's times from what pack.go kept of it. Whole thousandths are exact up to 2^53.

import { takeDifferences, unpack } from "./shop.js";

export class Timetable {
  /**
   * @param {import("./shop.js").Shop} shop
   * @param {string} packed
   * @param {Changes} [changes] of a replan's plan
   */
  constructor(shop, packed, changes) {
    this.shop = shop;
    this.machineOf = new Int32Array(shop.operations);
    /** The operator or tool, as a holder, or -1; and when it is free again. */
    this.resourceOf = new Int32Array(shop.operations);
    this.released = new Float64Array(shop.operations);
    this.time = new Float64Array(shop.operations);
    /** How much of the time is setup, and how much goes without the resource. */
    this.ownSetup = new Float64Array(shop.operations);
    this.unattended = new Float64Array(shop.operations);
    /** The travel before each operation, in the shop model. */
    this.travel = new Float64Array(shop.operations);
    /** By part, the travel of each of its components to its first step. */
    this.componentTravel = /** @type {Float64Array[]} */ ([]);
    this.start = new Float64Array(shop.operations);
    this.end = new Float64Array(shop.operations);
    this.setup = new Float64Array(shop.operations);
    this.setupStart = new Float64Array(shop.operations);
    this.completion = new Float64Array(shop.parts.length);
    /** The operations of each holder, and of the machines among them, in order of time. */
    this.onHolder = shop.holders.map(() => /** @type {number[]} */ ([]));
    this.onMachine = this.onHolder.slice(0, shop.machines.length);
    /** The paper model's cells in the order in which they run, and the travel that it adds to each part. */
    this.orders = /** @type {{cell: number, parts: number[]}[]} */ ([]);
    this.addedTravel = new Float64Array(shop.parts.length);

    let reordered = 0;
    this.reordered = new Set(unpack(changes ? changes.reordered : "").map(difference => reordered += difference));
    let restaffed = 0;
    this.restaffed = new Set(unpack(changes ? changes.restaffed : "").map(difference => restaffed += difference));

    const numbers = unpack(packed);
    const at = this.takeChoices(numbers);
    if (shop.paper) this.followOrders(numbers.slice(at));
    else this.followGaps(numbers.slice(this.takeSetupsAndTravel(numbers, at)));
    this.lastEnd = this.end.reduce((a, b) => Math.max(a, b), 0);
    this.makespan = shop.paper ? this.addedTravel.reduce((a, b) => a + b, this.lastEnd) : this.completion.reduce((a, b) => Math.max(a, b), 0);
  }

  /**
   * Gives each operation its option. Returns how many of the numbers that takes.
   * @param {number[]} numbers
   */
  takeChoices(numbers) {
    const { shop } = this;
    let at = 0;
    for (let o = 0; o < shop.operations; o++) {
      const option = shop.option(o, shop.optionCount(o) > 1 ? numbers[at++] : 0);
      this.machineOf[o] = option.machine;
      this.resourceOf[o] = option.resource;
      this.time[o] = option.time;
      this.ownSetup[o] = option.setup;
      this.unattended[o] = option.unattended;
    }
    return at;
  }

  /**
   * Returns where the numbers go on.
   * @param {number[]} numbers
   * @param {number} at
   */
  takeSetupsAndTravel(numbers, at) {
    const travel = this.shop.usualTravel.slice();
    const next = takeDifferences(numbers, takeDifferences(numbers, at, this.setup), travel);
    let k = 0;
    this.shop.parts.forEach(({ steps, after = [] }, i) => {
      this.componentTravel.push(travel.subarray(k, k += after.length));
      this.travel.set(travel.subarray(k, k += steps - 1), this.shop.first[i] + 1);
    });
    return next;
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
        const { move = 0, moves } = shop.parts[i];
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
   * The shop model: the gaps give the starts, and the pauses the ends.
   * @param {number[]} numbers
   */
  followGaps(numbers) {
    const { shop } = this;
    const [unit] = numbers;
    const open = shop.parts.reduce((count, { steps, fixed = [] }) => count + steps - fixed.length, 0);
    /** @type {Map<number, number[]>} */
    const pauses = new Map();
    for (let at = 1 + open, o = 0; at < numbers.length;) {
      o += numbers[at++];
      const pause = unit * numbers[at++];
      pauses.set(o, [pause, this.unattended[o] ? numbers[at++] : pause]);
    }
    for (let o = 0, at = 1; o < shop.operations; o++) {
      const [i, step] = [shop.partOf[o], shop.stepOf(o)];
      const { fixed = [] } = shop.parts[i];
      const [pause, held] = pauses.get(o) || [0, 0];
      const start = fixed[step] ? 0 : (step ? this.end[o - 1] : 0) + unit * numbers[at++];
      [this.start[o], this.end[o], this.released[o], this.setup[o]] =
        fixed[step] || [start, start + this.time[o] + pause, start + this.time[o] - this.unattended[o] + held, this.setup[o]];
      const calendar = shop.calendars[this.machineOf[o]];
      if (this.setup[o]) this.setupStart[o] = calendar.start(calendar.uptime(this.start[o]) - this.setup[o]);
      this.completion[i] = this.done(o);
      this.onHolder[this.machineOf[o]].push(o);
      if (this.resourceOf[o] >= 0) this.onHolder[this.resourceOf[o]].push(o);
    }
    for (const operations of this.onHolder) operations.sort((a, b) => this.start[a] - this.start[b]);
  }

  /**
   * When an operation's part may go on.
   * @param {number} o
   */
  done(o) {
    return this.end[o] + this.shop.wait(o);
  }

  /**
   * When an operation leaves its machine or its resource.
   * @param {number} o
   * @param {number | undefined} holder
   */
  leaves(o, holder) {
    return holder === this.resourceOf[o] ? this.released[o] : this.end[o];
  }

  /**
   * When the first of an operation's setups begins, or else its work.
   * @param {number} o
   */
  begin(o) {
    return this.setup[o] ? this.setupStart[o] : this.start[o];
  }

  /**
   * When the setup within an operation's time is over.
   * @param {number} o
   */
  runStart(o) {
    const calendar = this.shop.calendars[this.machineOf[o]];
    return this.ownSetup[o] ? Math.min(this.end[o], calendar.end(calendar.uptime(this.start[o]) + this.ownSetup[o])) : this.start[o];
  }

  /**
   * The up-time that a holder spends on work and on setups during a stretch of time, and the time of each part.
   * @param {number} holder
   * @param {number} from
   * @param {number} to
   */
  use(holder, from, to) {
    const calendar = this.shop.calendars[holder];
    const within = (/** @type {number} */ start, /** @type {number} */ end) =>
      Math.max(0, calendar.uptime(Math.min(end, to)) - calendar.uptime(Math.max(start, from)));
    const use = { work: 0, ownSetup: 0, setup: 0, byPart: /** @type {Map<number, number>} */ (new Map()) };
    for (const o of this.during(holder, from, to)) {
      const [part, work] = [this.shop.partOf[o], within(this.start[o], this.leaves(o, holder))];
      use.work += work;
      use.ownSetup += Math.min(work, within(this.start[o], this.runStart(o)));
      if (holder === this.machineOf[o]) use.setup += within(this.begin(o), this.start[o]);
      if (work) use.byPart.set(part, work + (use.byPart.get(part) || 0));
    }
    return use;
  }

  /**
   * The operations that a holder has, or is set up for, during a stretch of time.
   * @param {number} holder
   * @param {number} from
   * @param {number} to
   */
  during(holder, from, to) {
    return this.onHolder[holder].filter(o => this.leaves(o, holder) > from && (holder === this.machineOf[o] ? this.begin(o) : this.start[o]) < to);
  }

  /** @param {number} holder */
  stillToDo(holder) {
    return this.onHolder[holder].filter(o => this.leaves(o, holder) > this.shop.now);
  }

  /**
   * The time between an operation's start and its end in which its work stands still.
   * @param {number} o
   */
  pause(o) {
    if (!this.shop.isFixed(o)) return this.end[o] - this.start[o] - this.time[o];
    const calendar = this.shop.calendars[this.machineOf[o]];
    return this.end[o] - this.start[o] - (calendar.uptime(this.end[o]) - calendar.uptime(this.start[o]));
  }

  /**
   * When each of a part's components has reached the machine of its first step.
   * @param {number} part
   */
  arrivals(part) {
    const { after = [] } = this.shop.parts[part];
    return after.map((component, k) => ({ component, time: this.completion[component] + this.componentTravel[part][k] }));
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
}
