// A table that sorts by any column and, on request, lets the mouse and the keyboard pick a row.

import { byId, html } from "./dom.js";
import { grouped } from "./format.js";

const MOST_ROWS = 1000;
const NAME_ORDER = new Intl.Collator("en", { numeric: true });

/** @template Row */
export class Table {
  /**
   * @param {string} id
   * @param {Column<Row>[]} columns
   */
  constructor(id, columns) {
    this.element = byId(id);
    this.columns = columns;
    this.sortedBy = 0;
    this.direction = 1;
    /** @type {Row[]} */
    this.rows = [];
    /** @type {Row | undefined} */
    this.selected = undefined;
    this.heads = columns.map((column, k) => {
      const button = html("button", {}, column.title);
      button.onclick = () => this.sortBy(k, k === this.sortedBy ? -this.direction : 1);
      return html("th", { scope: "col", class: column.words ? "text" : "" }, button);
    });
    this.caption = html("caption", {});
    this.body = html("tbody", {});
    this.element.replaceChildren(this.caption, html("thead", {}, html("tr", {}, ...this.heads)), this.body);
  }

  /**
   * @param {number} column
   * @param {number} direction 1 or -1
   */
  sortBy(column, direction) {
    this.sortedBy = column;
    this.direction = direction;
    this.show(this.rows);
  }

  /** @param {Row[]} rows */
  show(rows) {
    const { value } = this.columns[this.sortedBy];
    this.rows = [...rows].sort((a, b) => {
      const [x, y] = [value(a), value(b)];
      return this.direction * (typeof x === "number" && typeof y === "number" ? x - y : NAME_ORDER.compare(`${x}`, `${y}`));
    });
    this.heads.forEach(head => head.removeAttribute("aria-sort"));
    this.heads[this.sortedBy].setAttribute("aria-sort", this.direction > 0 ? "ascending" : "descending");
    this.body.replaceChildren(...this.rows.slice(0, MOST_ROWS).map((row, at) =>
      html("tr", { id: `${this.element.id}-${at}` }, ...this.columns.map(column => Table.cell(column, row)))));
    this.caption.hidden = rows.length <= MOST_ROWS;
    this.caption.textContent = `The first ${MOST_ROWS} of ${grouped(rows.length)} rows. Sort by another column to see others.`;
    this.select(this.selected);
  }

  /** @param {Row | undefined} row */
  lineOf(row) {
    return row === undefined ? undefined : this.body.rows[this.rows.indexOf(row)];
  }

  /** @param {Row | undefined} row */
  select(row) {
    this.selected = row;
    this.body.querySelectorAll("[aria-selected]").forEach(line => line.removeAttribute("aria-selected"));
    this.element.removeAttribute("aria-activedescendant");
    const line = this.lineOf(row);
    if (!line) return;
    line.setAttribute("aria-selected", "true");
    this.element.setAttribute("aria-activedescendant", line.id);
  }

  /** Scrolls the table, and not the page, to the selected row. */
  reveal() {
    const line = this.lineOf(this.selected);
    const box = this.element.parentElement;
    if (!line || !box) return;
    const top = line.offsetTop - box.scrollTop;
    if (top < 30 || top > box.clientHeight - line.offsetHeight) box.scrollTop = line.offsetTop - box.clientHeight / 2;
  }

  /** @param {Row | undefined} row */
  hover(row) {
    this.body.querySelectorAll(".hovered").forEach(line => line.classList.remove("hovered"));
    const line = this.lineOf(row);
    if (line) line.classList.add("hovered");
  }

  /**
   * The row under the pointer.
   * @param {Event} event
   */
  rowAt(event) {
    const line = /** @type {Element} */ (event.target).closest("tr");
    return line ? this.rows[line.sectionRowIndex] : undefined;
  }

  /** @param {(row: Row) => void} pick */
  onPick(pick) {
    this.body.onclick = event => {
      const row = this.rowAt(event);
      if (row !== undefined) pick(row);
    };
    this.element.onkeydown = event => {
      const at = this.selected === undefined ? -1 : this.rows.indexOf(this.selected);
      const last = this.body.rows.length - 1;
      /** @type {Record<string, number>} */
      const targets = { ArrowDown: at + 1, ArrowUp: at - 1, PageDown: at + 10, PageUp: at - 10, Home: 0, End: last };
      if (!(event.key in targets) || last < 0) return;
      event.preventDefault();
      pick(this.rows[Math.max(0, Math.min(targets[event.key], last))]);
      this.reveal();
    };
  }

  /**
   * @template Item
   * @param {Column<Item>} column
   * @param {Item} row
   */
  static cell(column, row) {
    const value = column.value(row);
    const plain = typeof value === "number" ? grouped(value) : value;
    return html("td", { class: column.words ? "text" : "" }, column.text ? column.text(row) : plain);
  }
}
