// The Gantt chart's view: what is shown where. The canvas stays in place while its box scrolls.

import { describe } from "./describe.js";
import { byId, inputById } from "./dom.js";
import { AXIS_HEIGHT, LANE_HEIGHT, Painter } from "./paint.js";
import { machineRows, partRows } from "./rows.js";
import { countWhile } from "./shop.js";

const RIGHT_MARGIN = 12;

export class Gantt {
  /** @param {() => void} followed is called when the followed part, or the plan, may have changed */
  constructor(followed) {
    this.followed = followed;
    this.box = byId("gantt");
    this.canvas = /** @type {HTMLCanvasElement} */ (byId("canvas"));
    /** @type {import("./timetable.js").Timetable | undefined} */
    this.times = undefined;
    /** @type {GanttRow[]} */
    this.rows = [];
    /** The first row of each holder, or the row of each part. @type {Map<number | undefined, number>} */
    this.rowNumbers = new Map();
    this.byPart = false;
    /** The row in which the cursor was put, of the two that an operation with a resource stands in. */
    this.cursorRow = -1;
    this.lateOnly = false;
    this.movedOnly = false;
    /** @type {string[]} */
    this.lanes = [];
    /** The operation whose part the user follows, or -1. */
    this.cursor = -1;
    /** The stretch of time in view, the most that can be, and whether the user has chosen it. */
    this.from = 0;
    this.to = 1;
    this.horizon = 1;
    this.zoomed = false;
    this.width = 0;
    this.height = 0;
    this.left = 0;
    this.rowHeight = 0;
    this.paintDue = false;
  }

  /**
   * Shows a plan. Zoom and cursor stay, so that plans can be compared.
   * @param {import("./timetable.js").Timetable} times
   */
  show(times) {
    this.times = times;
    this.horizon = 1.02 * times.shop.parts.reduce((latest, { due }) => Math.max(latest, due || 0), times.makespan);
    this.lanes = times.shop.hasDueDates ? ["Due dates", "Makespan"] : ["Makespan"];
    this.arrange();
    if (!this.zoomed) this.fit();
    this.describe();
  }

  /** Lays out rows and canvas for the present options and window. */
  arrange() {
    if (!this.times) return;
    this.byPart = inputById("rows").value === "parts";
    this.lateOnly = inputById("late").checked;
    this.movedOnly = inputById("moved").checked;
    this.rows = this.byPart ? partRows(this.times) : machineRows(this.times);
    this.rowNumbers = new Map(this.rows.map((row, r) => /** @type {[number | undefined, number]} */ ([this.byPart ? row.part : row.holder, r])).reverse());
    this.cursorRow = -1;
    this.rowHeight = Math.max(16, Math.min(30, Math.floor(400 / this.rows.length)));
    const longest = this.rows.reduce((most, row) => row.heading ? most : Math.max(most, row.label.length), 0);
    this.left = Math.min(Math.max(80, 26 + 7 * longest), 200, this.box.clientWidth / 3);

    const whole = AXIS_HEIGHT + this.rows.length * this.rowHeight + this.lanes.length * LANE_HEIGHT;
    this.height = Math.min(whole, Math.floor(parseFloat(getComputedStyle(this.box).maxHeight)) - 2);
    this.canvas.style.height = `${this.height}px`;
    byId("gantt-rest").style.height = `${whole - this.height}px`;
    this.width = this.box.clientWidth;
    this.repaint();
  }

  /** Paints before the next frame, however often it is called until then. */
  repaint() {
    if (this.paintDue) return;
    this.paintDue = true;
    requestAnimationFrame(() => {
      this.paintDue = false;
      this.canvas.width = Math.round(this.width * devicePixelRatio);
      this.canvas.height = Math.round(this.height * devicePixelRatio);
      if (this.times && this.width > 0) new Painter(this, this.times).paint();
    });
  }

  /** Shows all work, and the makespan too unless the paper model's travel would dwarf the bars. */
  fit() {
    if (!this.times) return;
    const { makespan, completion } = this.times;
    const done = completion.reduce((a, b) => Math.max(a, b));
    this.setSpan(0, makespan <= 1.5 * done ? 1.02 * makespan : 1.1 * done);
    this.zoomed = false;
  }

  /**
   * @param {number} from
   * @param {number} length
   */
  setSpan(from, length) {
    const kept = Math.min(length, this.horizon);
    this.from = Math.max(0, Math.min(from, this.horizon - kept));
    this.to = this.from + kept;
    this.zoomed = true;
    this.repaint();
  }

  /**
   * @param {number} factor above 1 to zoom in
   * @param {number} [around] the time that stays in place; by default the cursor's, or the middle
   */
  zoom(factor, around) {
    const length = this.to - this.from;
    const centre = this.times && this.cursor >= 0 ? this.times.start[this.cursor] : this.from + length / 2;
    const fixed = around === undefined ? centre : around;
    const next = Math.max(length / factor, Math.min(length, Math.max(10, this.horizon * 1e-9)));
    this.setSpan(fixed - (fixed - this.from) * next / length, next);
  }

  /** @param {number} time */
  x(time) {
    return this.left + (time - this.from) / (this.to - this.from) * (this.width - this.left - RIGHT_MARGIN);
  }

  /**
   * As x, but never far outside the canvas.
   * @param {number} time
   */
  clampedX(time) {
    return Math.max(this.left - 20, Math.min(this.x(time), this.width + 20));
  }

  /** @param {number} x */
  timeAt(x) {
    return this.from + (x - this.left) / (this.width - this.left - RIGHT_MARGIN) * (this.to - this.from);
  }

  /** @param {number} row */
  y(row) {
    return AXIS_HEIGHT + row * this.rowHeight - Math.round(this.box.scrollTop);
  }

  /** Where the rows end and the lanes begin. */
  get bottom() {
    return this.height - this.lanes.length * LANE_HEIGHT;
  }

  rowsInView() {
    const first = Math.floor(Math.max(0, this.box.scrollTop) / this.rowHeight);
    return Array.from({ length: Math.ceil(this.height / this.rowHeight) }, (_, k) => first + k).filter(r => r < this.rows.length);
  }

  /** @param {number} o */
  rowOf(o) {
    const { times } = this;
    let row = times && this.rowNumbers.get(this.byPart ? times.shop.partOf[o] : times.machineOf[o]) || 0;
    while (this.rows[row + 1] && this.rows[row + 1].label === "" && !this.rows[row].operations.includes(o)) row++;
    return row;
  }

  get rowOfCursor() {
    return this.cursorRow >= 0 ? this.cursorRow : this.rowOf(this.cursor);
  }

  /**
   * Whether an operation is drawn in full colour. Those of a followed part's components are.
   * @param {number} o
   */
  stresses(o) {
    const { times } = this;
    if (!times) return false;
    const { partOf, parts } = times.shop;
    if (this.cursor >= 0) return partOf[o] === partOf[this.cursor] || (parts[partOf[this.cursor]].after || []).includes(partOf[o]);
    return (!this.lateOnly || times.lateness(partOf[o]) > 0) && (!this.movedOnly || times.change(o) !== "");
  }

  /**
   * The first operation of a row that ends after a time, or else its last, or -1 if it has none.
   * @param {number} row
   * @param {number} time
   */
  operationNear(row, time) {
    const { times } = this;
    const operations = this.rows[row] ? this.rows[row].operations : [];
    if (!times || operations.length === 0) return -1;
    return operations[Math.min(countWhile(operations.length, k => times.leaves(operations[k], this.rows[row].holder) <= time), operations.length - 1)];
  }

  /**
   * The operation at a point of the canvas, with its setup; in the lane of due dates, the last one of the part that is due.
   * @param {number} x
   * @param {number} y
   */
  operationAt(x, y) {
    const { times } = this;
    if (!times || x < this.left || y < AXIS_HEIGHT) return -1;
    if (y >= this.bottom) {
      const part = y < this.bottom + LANE_HEIGHT ? times.shop.parts.findIndex(({ due }) => due !== null && Math.abs(this.x(due) - x) < 4) : -1;
      return part < 0 ? -1 : times.shop.first[part + 1] - 1;
    }
    const o = this.operationNear(this.rowAt(y), this.timeAt(x));
    if (o < 0) return -1;
    const { holder } = this.rows[this.rowAt(y)];
    const begin = holder === times.resourceOf[o] ? times.start[o] : times.begin(o);
    return x >= this.x(begin) - 2 && x <= this.x(times.leaves(o, holder)) + 2 ? o : -1;
  }

  /** @param {number} y */
  rowAt(y) {
    return y < this.bottom ? Math.floor((y - this.y(0)) / this.rowHeight) : -1;
  }

  /**
   * Puts the cursor on an operation and brings it into view, or with -1 takes it away.
   * @param {number} o
   * @param {number} row in which it was picked, if it was
   */
  follow(o, row = -1) {
    this.cursor = o;
    this.cursorRow = row;
    if (this.times && o >= 0) {
      const length = this.to - this.from;
      if (this.times.end[o] <= this.from || this.times.start[o] >= this.to) this.setSpan(this.times.start[o] - length / 3, length);
      const y = this.y(this.rowOfCursor);
      this.box.scrollTop += Math.min(0, y - AXIS_HEIGHT) + Math.max(0, y + this.rowHeight - this.bottom);
    }
    this.describe();
    this.repaint();
  }

  describe() {
    const detail = byId("detail");
    detail.hidden = this.cursor < 0;
    detail.textContent = this.times && this.cursor >= 0 ? describe(this.times, this.cursor).join(" · ") : "";
    this.followed();
  }
}
