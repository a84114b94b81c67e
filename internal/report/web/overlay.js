// What the Gantt chart draws over its bars: the followed part's way, the line of now, and a replan's marks.

import { Brush } from "./brush.js";

export const LABEL_COLOUR = "#1a2230";

export class Overlay extends Brush {
  /**
   * @param {import("./gantt.js").Gantt} view
   * @param {import("./timetable.js").Timetable} times
   */
  constructor(view, times) {
    super(view.canvas);
    this.view = view;
    this.times = times;
    this.shop = times.shop;
  }

  /**
   * Marks a bar as fixed by a stripe along its foot, as moved by a wedge, or as new by a square.
   * @param {number} o
   * @param {[number, number, number, number]} bar left, top, width and height
   */
  statusMark(o, [left, top, width, height]) {
    const size = Math.min(7, width);
    if (this.shop.isFixed(o)) this.box(LABEL_COLOUR, left, top + height - 3, width, 3);
    else if (this.times.change(o) === "new") this.box(LABEL_COLOUR, left, top, Math.min(5, width), 5);
    else if (this.times.change(o)) this.shape(LABEL_COLOUR, [left, top, left + size, top, left, top + 7]);
  }

  /** @param {number} top of the rows */
  lineOfNow(top) {
    const { view, shop, colours, pen } = this;
    const x = view.x(shop.now);
    if (!shop.now || x < view.left || x > view.width) return;
    this.line(colours.accent, [x, top, x, view.height], [], 2);
    const width = pen.measureText("now").width + 8;
    const left = Math.min(x, view.width - width);
    this.box(colours.accent, left, top, width, 14);
    this.text(colours.card, "now", left + 4, top + 7);
  }

  /**
   * Joins the steps of the part that the user follows and its components, and marks its due date,
   * where the plan before had it, and the operation at the cursor.
   */
  followedPart() {
    const { view, times, shop, colours } = this;
    if (view.cursor < 0) return;
    const part = shop.partOf[view.cursor];
    const { due, after = [] } = shop.parts[part];
    for (const o of shop.route(part).slice(1)) this.link(o - 1, o, colours.muted, 1);
    for (const component of after) this.link(shop.first[component + 1] - 1, shop.first[part], colours.mark, 2);
    for (const o of shop.route(part)) this.earlierPlace(o);
    if (due !== null) this.line(times.lateness(part) > 0 ? colours.late : colours.muted, [view.x(due), 0, view.x(due), view.height], [6, 3], 1.5);
    const o = view.cursor;
    this.outline(view.rowOf(o), times.start[o], times.end[o], [], 2);
    const staffRow = view.byPart ? undefined : view.rowNumbers.get(times.resourceOf[o]);
    if (staffRow !== undefined) this.outline(staffRow, times.start[o], times.released[o], [], 2);
  }

  /**
   * A line from the end of one operation to the start of another.
   * @param {number} from
   * @param {number} to
   * @param {string} colour
   * @param {number} width
   */
  link(from, to, colour, width) {
    const { view, times } = this;
    const middle = (/** @type {number} */ o) => view.y(view.rowOf(o)) + view.rowHeight / 2;
    this.line(colour, [view.x(times.end[from]), middle(from), view.x(times.start[to]), middle(to)], [], width);
  }

  /** @param {number} o */
  earlierPlace(o) {
    const { view } = this;
    const was = this.times.earlierPlace(o);
    const row = was && (view.byPart ? view.rowOf(o) : view.rowNumbers.get(was.machine));
    if (was && row !== undefined) this.outline(row, was.start, was.end, [3, 2], 1);
  }

  /**
   * @param {number} row
   * @param {number} start
   * @param {number} end
   * @param {number[]} dashes
   * @param {number} width
   */
  outline(row, start, end, dashes, width) {
    const { view } = this;
    const [left, right, top, bottom] = [view.clampedX(start), view.clampedX(end), view.y(row) + 1, view.y(row + 1) - 1];
    this.line(this.colours.ink, [left, top, right, top, right, bottom, left, bottom, left, top], dashes, width);
  }
}
