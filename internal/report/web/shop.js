// The instance, unpacked. Operations are numbered through all parts, in route order.

import { isolated } from "./format.js";

/**
 * Reads what appendNumbers packed. It multiplies, because JavaScript shifts only 32 bits.
 * @param {string} base64
 */
export function unpack(base64) {
  const bytes = atob(base64);
  const numbers = [];
  let value = 0;
  let scale = 1;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes.charCodeAt(at);
    value += (byte & 127) * scale;
    scale *= 128;
    if (byte < 128) {
      numbers.push(value);
      value = 0;
      scale = 1;
    }
  }
  return numbers;
}

/**
 * Reads what appendDifferences packed into a list that holds the usual values. Returns where the numbers go on.
 * @param {number[]} numbers
 * @param {number} at
 * @param {Float64Array} values
 */
export function takeDifferences(numbers, at, values) {
  const group = 7;
  const unit = numbers[at++];
  for (let first = 0; unit && first < values.length; first += group) {
    for (let bits = numbers[at++], k = first; bits; bits >>= 1, k++) {
      if (bits & 1) values[k] = unit * numbers[at++];
    }
  }
  return at;
}

/**
 * The length of the leading stretch of 0 to count - 1 on which `holds` is true.
 * @param {number} count
 * @param {(index: number) => boolean} holds
 */
export function countWhile(count, holds) {
  let low = 0;
  let high = count;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (holds(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Converts between the clock and up-time, to draw setups and to say where time has gone. */
class Calendar {
  /** @param {string} packed its windows of downtime */
  constructor(packed) {
    const lengths = unpack(packed);
    /** @type {[number, number][]} */
    const windows = [];
    for (let at = 0, end = 0; at < lengths.length; at += 2) windows.push([end += lengths[at], end += lengths[at + 1]]);
    this.windows = windows;
    let down = 0;
    this.upAt = windows.map(([start, end]) => {
      down += end - start;
      return end - down;
    });
  }

  /**
   * The windows that overlap a stretch of time.
   * @param {number} from
   * @param {number} to
   */
  between(from, to) {
    const { windows } = this;
    return windows.slice(countWhile(windows.length, k => windows[k][1] <= from), countWhile(windows.length, k => windows[k][0] < to));
  }

  /** @param {number} clock */
  uptime(clock) {
    const begun = countWhile(this.windows.length, k => this.windows[k][0] < clock);
    return begun ? this.upAt[begun - 1] + Math.max(0, clock - this.windows[begun - 1][1]) : clock;
  }

  /** @param {number} uptime */
  end(uptime) {
    const passed = countWhile(this.upAt.length, k => this.upAt[k] < uptime);
    return passed ? this.windows[passed - 1][1] + uptime - this.upAt[passed - 1] : uptime;
  }

  /** @param {number} uptime */
  start(uptime) {
    return this.end(uptime + 1) - 1;
  }
}

/** What the planner's own columns say of parts and operations. */
class Labels {
  /**
   * @param {LabelData} data
   * @param {Part[]} parts
   */
  constructor(data, parts) {
    this.names = data.names;
    this.headings = data.headings;
    this.known = data.known;
    this.texts = data.texts;
    this.hasSetups = data.setups;
    this.numbers = unpack(data.packed);
    /** Where the labels of each part, and of each operation, begin among the numbers. */
    this.ofPart = /** @type {number[]} */ ([]);
    this.ofOperation = /** @type {number[]} */ ([]);
    let at = 0;
    for (const { steps } of this.names.length > 0 ? parts : []) {
      for (let k = 0; k <= steps; k++, at += 1 + 2 * this.numbers[at]) (k ? this.ofOperation : this.ofPart).push(at);
    }
  }

  /**
   * @param {number} part
   * @param {number} o one of its operations, or -1 for the part's own label
   * @param {number} name its index
   */
  text(part, o, name) {
    for (const at of [this.ofOperation[o], this.ofPart[part]]) {
      for (let k = 0; k < this.numbers[at]; k++) {
        if (this.numbers[at + 1 + 2 * k] === name) return this.texts[this.numbers[at + 2 + 2 * k]];
      }
    }
    return "";
  }

  /**
   * The labels from one index on, each as its name and its text.
   * @param {number} part
   * @param {number} o
   */
  lines(part, o, first = 0) {
    return this.names.slice(first).flatMap((name, k) => {
      const text = this.text(part, o, first + k);
      return text ? [`${isolated(name[0].toUpperCase() + name.slice(1))}: ${isolated(text)}`] : [];
    });
  }
}

export class Shop {
  /** @param {ShopData} data */
  constructor(data) {
    this.name = data.name;
    this.paper = data.paper;
    this.cells = data.cells;
    this.machines = data.machines;
    this.parts = data.parts;
    this.clock = data.clock;
    this.hasDueDates = data.parts.some(part => part.due !== null);
    /** How much a narrow bar may leave out of a name: what all parts have before their first digit, such as "WO-". */
    const prefix = data.parts[0].id.replace(/\d[^]*/, "");
    this.sharedPrefix = data.parts.every(part => part.id.startsWith(prefix)) ? prefix.length : 0;
    /** The machines, and after them the operators and tools. */
    this.holders = data.machines.concat(data.resources);
    this.hasResources = data.resources.length > 0;
    const calendars = data.calendars.map(packed => new Calendar(packed));
    this.calendars = this.holders.map(holder => calendars[holder.calendar]);

    this.now = data.now;
    this.bound = data.bound;
    this.operations = data.parts.reduce((sum, part) => sum + part.steps, 0);
    /** For each operation, its wait, the count of its options and five numbers of each. Those of o begin at optionsAt[o]. */
    this.options = unpack(data.steps);
    this.optionsAt = new Int32Array(this.operations);
    for (let o = 1; o < this.operations; o++) this.optionsAt[o] = this.optionsAt[o - 1] + 2 + 5 * this.optionCount(o - 1);
    this.hasWaits = this.optionsAt.some(at => this.options[at] > 0);
    this.partOf = new Int32Array(this.operations);
    /** Part i has the operations from first[i] up to first[i + 1]. */
    this.first = [0];
    data.parts.forEach((part, i) => {
      this.first.push(this.first[i] + part.steps);
      this.partOf.fill(i, this.first[i], this.first[i + 1]);
    });

    this.labels = new Labels(data.labels, data.parts);

    this.hasSetups = data.hasSetups || data.labels.setups;
    /** For each part, the travel from each of its components and then between its steps, all on their first options. */
    this.usualTravel = new Float64Array(data.parts.reduce((sum, { steps, after = [] }) => sum + after.length + steps - 1, 0));
    takeDifferences(unpack(data.travel), 0, this.usualTravel);

    /** The plan that a replan went on from. */
    this.before = data.replan && { key: data.replan.key, steps: unpack(data.replan.steps), late: new Set(data.replan.lateBefore) };
    this.hasFixed = data.parts.some(part => part.fixed);
    this.hasStatus = this.hasFixed || this.before !== null;
  }

  /** @param {number} o */
  stepOf(o) {
    return o - this.first[this.partOf[o]];
  }

  /** @param {number} o */
  isFixed(o) {
    const { fixed } = this.parts[this.partOf[o]];
    return fixed !== undefined && this.stepOf(o) < fixed.length;
  }

  /** @param {number} o */
  optionCount(o) {
    return this.options[this.optionsAt[o] + 1];
  }

  /**
   * The time that passes after an operation, before its part goes on.
   * @param {number} o
   */
  wait(o) {
    return this.options[this.optionsAt[o]];
  }

  /** @param {number} o */
  machineCount(o) {
    return new Set(Array.from({ length: this.optionCount(o) }, (_, choice) => this.option(o, choice).machine)).size;
  }

  /**
   * An operation's label, or else its part's, or "".
   * @param {number} o
   * @param {string} name
   */
  label(o, name) {
    return this.labels.text(this.partOf[o], o, this.labels.names.indexOf(name));
  }

  /**
   * One of an operation's options. Its resource is a holder, or -1. Of its time, some is setup, and some goes unattended.
   * @param {number} o
   * @param {number} choice
   */
  option(o, choice) {
    const at = this.optionsAt[o] + 2 + 5 * choice;
    const { options } = this;
    return { machine: options[at], resource: options[at + 1] - 1, time: options[at + 2], setup: options[at + 3], unattended: options[at + 4] };
  }

  /** @param {number} part */
  route(part) {
    return Array.from({ length: this.parts[part].steps }, (_, step) => this.first[part] + step);
  }
}
