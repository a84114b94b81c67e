// Paints one frame of the Gantt chart. Only what is in view is visited, and at most one bar per pixel is drawn.

import { dayOf, decimal, timeTicks } from "./format.js";
import { LABEL_COLOUR, Overlay } from "./overlay.js";
import { countWhile } from "./shop.js";

export const AXIS_HEIGHT = 24;
export const LANE_HEIGHT = 26;

// Paul Tol's "light" scheme, which colour-blind readers can tell apart and dark labels stand out on.
const PART_COLOURS = ["#77aadd", "#ee8866", "#eedd88", "#44bb99", "#ffaabb", "#99ddff", "#aaaa00", "#bbcc33"];
const FLAG_COLOUR = "#8c1400";

export class Painter extends Overlay {
  paint() {
    const { pen, view, colours } = this;
    pen.setTransform(view.canvas.width / view.width, 0, 0, view.canvas.height / view.height, 0, 0);
    pen.font = this.font;
    pen.textBaseline = "middle";
    this.box(colours.card, 0, 0, view.width, view.height);
    const ticks = timeTicks(this.shop.clock, view.from, view.to, view.width - view.left);
    for (const tick of ticks) this.box(colours.line, Math.round(view.x(tick.value)), 0, 1, view.height);
    const shown = view.rowsInView();
    for (const r of shown) this.row(view.rows[r], view.y(r));
    this.followedPart();
    this.box(colours.card, 0, 0, view.left - 1, view.height);
    for (const r of shown) this.rowLabel(view.rows[r], view.y(r));
    this.lanes();
    this.lineOfNow(AXIS_HEIGHT);
    this.box(colours.card, 0, 0, view.width, AXIS_HEIGHT);
    this.box(colours.line, 0, AXIS_HEIGHT - 1, view.width, 1);
    for (const { value, label } of ticks) {
      const width = pen.measureText(label).width;
      this.text(colours.muted, label, Math.min(view.x(value) - width / 2, view.width - width - 2), AXIS_HEIGHT / 2);
    }
    // The day on which the view begins has no tick, unless it begins at midnight or shows hours.
    const day = dayOf(this.shop.clock, view.from);
    const room = ticks.length > 0 ? view.x(ticks[0].value) - pen.measureText(ticks[0].label).width / 2 : view.width;
    const right = Math.min(view.left, room - 12);
    if (day && !ticks.some(tick => tick.label.includes(day)) && right > 48) this.text(colours.muted, day, right - pen.measureText(day).width, AXIS_HEIGHT / 2);
  }

  /**
   * @param {GanttRow} row
   * @param {number} y
   */
  row(row, y) {
    const { view, times, pen } = this;
    const { operations } = row;
    const height = view.rowHeight;
    const first = countWhile(operations.length, k => times.leaves(operations[k], row.holder) < view.from);
    let drawnTo = -Infinity;
    for (let k = Math.max(0, first - 1); k < operations.length && drawnTo < view.width; k++) {
      const o = operations[k];
      const stressed = view.stresses(o);
      const right = view.x(times.leaves(o, row.holder));
      if (right < drawnTo + 1 && !(stressed && (view.cursor >= 0 || view.movedOnly))) continue;
      pen.globalAlpha = stressed ? 1 : 0.22;
      this.operation(o, y, row);
      drawnTo = right;
    }
    pen.globalAlpha = 1;
    if (row.holder !== undefined) this.downtime(row.holder, y, view.from, view.timeAt(view.width));
    if (row.part !== undefined) this.outcome(row.part, y + height / 2);
  }

  /**
   * @param {number} o
   * @param {number} y
   * @param {GanttRow} row
   */
  operation(o, y, row) {
    const { view, times, shop, pen } = this;
    const [part, end] = [shop.partOf[o], times.leaves(o, row.holder)];
    const [inPartRow, inStaffRow] = [row.part !== undefined, row.holder === times.resourceOf[o]];
    const [top, height] = [y + 2, view.rowHeight - (inPartRow || shop.paper ? 4 : 6)];
    const [left, right] = [view.clampedX(times.start[o]), view.clampedX(end)];
    const width = right - left > 4 ? right - left - 1 : Math.max(right - left, 1);
    if (times.setup[o] && !inPartRow && !inStaffRow) {
      const setupLeft = view.clampedX(times.setupStart[o]);
      this.box(this.hatch, setupLeft, top, left - setupLeft, height);
    }
    const colour = PART_COLOURS[part % PART_COLOURS.length];
    const below = inPartRow ? top + height / 2 : top + height + 2;
    if (shop.wait(o) && !inStaffRow) this.box(colour, right, below - 1, view.clampedX(times.done(o)) - right, 3);
    if (o + 1 < shop.first[part + 1] && times.travel[o + 1] && !inStaffRow) this.travel(times.done(o), times.travel[o + 1], below);
    this.box(colour, left, top, width, height);
    if (times.ownSetup[o]) this.box(this.hatch, left, top, Math.min(width, view.clampedX(times.runStart(o)) - left), height);
    if (shop.hasStatus) this.statusMark(o, [left, top, width, height]);
    if (width >= 7 && !inPartRow && times.lateness(part) > 0) this.shape(FLAG_COLOUR, [left + width - 6, top, left + width, top, left + width, top + 6]);
    if (width < 12) return;
    if (inPartRow) this.downtime(times.machineOf[o], y, times.start[o], times.end[o]);
    const { id } = shop.parts[part];
    const [from, room] = this.widestWork(o, times.runStart(o) < end ? times.runStart(o) : times.start[o], end);
    const names = inPartRow ? [shop.machines[times.machineOf[o]].id] : [id, id.slice(shop.sharedPrefix)];
    const label = names.find(name => pen.measureText(name).width + 4 <= room);
    if (label) this.text(LABEL_COLOUR, label, from + 2, top + height / 2 + 1);
  }

  /**
   * The left and the width of an operation's widest stretch in view that no downtime covers.
   * @param {number} o
   * @param {number} from
   * @param {number} to
   */
  widestWork(o, from, to) {
    const { view, times, shop } = this;
    const [start, end] = [Math.max(from, view.from), Math.min(to, view.to)];
    const edges = [start, ...shop.calendars[times.machineOf[o]].between(start, end).flat(), end].map(time => view.x(time));
    let widest = [0, 0];
    for (let at = 0; at < edges.length; at += 2) {
      if (edges[at + 1] - edges[at] > widest[1]) widest = [edges[at], edges[at + 1] - edges[at]];
    }
    return widest;
  }

  /**
   * Downtime is laid over the bars, so that work which pauses shows through.
   * @param {number} holder
   * @param {number} y
   * @param {number} from
   * @param {number} to
   */
  downtime(holder, y, from, to) {
    const { view, pen } = this;
    const alpha = pen.globalAlpha;
    pen.globalAlpha = 0.8 * alpha;
    let drawnTo = -Infinity;
    for (const window of this.shop.calendars[holder].between(from, to)) {
      const [left, right] = window.map(time => view.clampedX(time));
      if (right < drawnTo + 1) continue;
      this.box(this.colours.down, left, y, right - left, view.rowHeight);
      drawnTo = right;
    }
    pen.globalAlpha = alpha;
  }

  /**
   * In a part's row: the travel that the paper model adds, the due date, and the time by which it is missed.
   * @param {number} part
   * @param {number} y
   */
  outcome(part, y) {
    const { view, times } = this;
    const { due } = this.shop.parts[part];
    this.travel(times.completion[part] - times.addedTravel[part], times.addedTravel[part], y);
    if (due === null) return;
    if (times.lateness(part) > 0) {
      this.box(this.colours.late, view.clampedX(due), y + view.rowHeight / 2 - 2, view.clampedX(times.completion[part]) - view.clampedX(due), 1);
    }
    this.dueMark(part, due, y);
  }

  /**
   * @param {number} part
   * @param {number} due
   * @param {number} y
   */
  dueMark(part, due, y) {
    const x = this.view.clampedX(due);
    if (this.times.lateness(part) > 0) this.shape(this.colours.late, [x, y - 5, x + 5, y + 5, x - 5, y + 5]);
    else this.box(this.colours.muted, x - 1, y - 5, 2, 10);
  }

  /**
   * @param {number} start
   * @param {number} time
   * @param {number} y
   */
  travel(start, time, y) {
    const [left, right] = [this.view.clampedX(start), this.view.clampedX(start + time)];
    if (right - left >= 2) this.line(this.colours.ink, [left, y, right, y], [2, 2], 2);
  }

  /**
   * @param {GanttRow} row
   * @param {number} y
   */
  rowLabel(row, y) {
    const { view, colours, pen } = this;
    const middle = y + view.rowHeight / 2 + 1;
    if (row.heading) {
      this.box(colours.band, 0, y, view.width, view.rowHeight);
      pen.font = `600 ${this.font}`;
      this.text(colours.ink, row.label, 8, middle);
      pen.font = this.font;
      return;
    }
    const letters = [...row.label].slice(0, 80);
    while (letters.length > 1 && pen.measureText(letters.join("")).width > view.left - 22) letters.splice(-2, 2, "…");
    this.text(colours.ink, letters.join(""), 16, middle);
  }

  /** The lanes below the rows, and the line at the makespan. */
  lanes() {
    const { view, times, colours } = this;
    const top = view.height - LANE_HEIGHT * view.lanes.length;
    const middle = (/** @type {number} */ lane) => top + LANE_HEIGHT * (lane + 0.5);
    this.box(colours.band, 0, top, view.width, view.height - top);
    view.lanes.forEach((name, lane) => name === "Due dates" ? this.dueLane(middle(lane)) : this.makespanLane(middle(lane)));
    if (times.makespan >= view.from) this.line(colours.ink, [view.x(times.makespan), 0, view.x(times.makespan), view.height], [4, 3]);
    this.box(colours.band, 0, top, view.left - 6, view.height - top);
    this.box(colours.line, 0, top, view.width, 1);
    view.lanes.forEach((name, lane) => this.text(colours.muted, name, 8, middle(lane)));
  }

  /** @param {number} y */
  dueLane(y) {
    const drawn = new Set();
    this.shop.parts.forEach(({ due }, part) => {
      if (due === null || !this.view.stresses(this.shop.first[part + 1] - 1)) return;
      const spot = 2 * Math.round(this.view.clampedX(due)) + Number(this.times.lateness(part) > 0);
      if (!drawn.has(spot)) this.dueMark(part, due, y);
      drawn.add(spot);
    });
  }

  /**
   * The makespan as a sum: the time until the last bar ends, and the travel that the paper model adds.
   * @param {number} y
   */
  makespanLane(y) {
    const { view, times, colours, pen } = this;
    const added = this.shop.paper ? times.makespan - times.lastEnd : 0;
    const right = Math.min(view.clampedX(times.makespan - added), view.width);
    const beyond = times.makespan > view.to ? " →" : "";
    const label = added ? `last bar ${decimal(times.lastEnd)} + travel of all parts ${decimal(added)} = ${decimal(times.makespan)}` : decimal(times.makespan);
    this.box(colours.muted, view.clampedX(0), y + 7, right - view.clampedX(0), 2);
    this.travel(times.lastEnd, added, y + 8);
    this.text(colours.ink, label + beyond, Math.min(view.clampedX(times.makespan), view.width) - pen.measureText(label + beyond).width - 6, y - 2);
  }
}
