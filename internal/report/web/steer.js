// Mouse, touch and keyboard for the Gantt chart.

import { describe } from "./describe.js";
import { byId, inputById, showTip } from "./dom.js";

/** @typedef {import("./gantt.js").Gantt} Gantt */

/** @param {Gantt} gantt */
export function steer(gantt) {
  byId("zoom-in").onclick = () => gantt.zoom(2);
  byId("zoom-out").onclick = () => gantt.zoom(0.5);
  byId("zoom-fit").onclick = () => gantt.fit();
  byId("rows").onchange = () => {
    gantt.arrange();
    gantt.follow(gantt.cursor);
  };
  byId("late").onchange = byId("moved").onchange = () => {
    gantt.arrange();
    gantt.follow(-1);
  };
  byId("find").oninput = () => findPart(gantt, inputById("find").value);
  gantt.box.onscroll = () => gantt.repaint();
  matchMedia("(prefers-color-scheme: dark)").onchange = () => gantt.repaint();
  steerByPointer(gantt);
  steerByKeys(gantt);
}

/**
 * Follows the part with that name, or else the first whose name, product or other label holds the text.
 * @param {Gantt} gantt
 * @param {string} text
 */
function findPart(gantt, text) {
  if (!gantt.times) return;
  const { parts, first, labels } = gantt.times.shop;
  const wanted = text.trim().toLowerCase();
  const names = parts.map(part => part.id.toLowerCase());
  let part = names.includes(wanted) ? names.indexOf(wanted) : names.findIndex(name => name.includes(wanted));
  if (part < 0) part = parts.findIndex((_, i) => labels.names.some((_, name) => labels.text(i, -1, name).toLowerCase().includes(wanted)));
  gantt.follow(wanted && part >= 0 ? first[part] : -1);
  if (wanted && part < 0) Object.assign(byId("detail"), { hidden: false, textContent: "No part has that name." });
}

/** @param {Gantt} gantt */
function steerByPointer(gantt) {
  const { canvas } = gantt;
  /** @type {{x: number, time: number, moved: boolean} | undefined} */
  let grip;
  canvas.onpointerdown = event => {
    if (event.button !== 0) return;
    grip = { x: event.offsetX, time: gantt.timeAt(event.offsetX), moved: false };
    canvas.setPointerCapture(event.pointerId);
  };
  canvas.onpointermove = event => {
    if (grip && (grip.moved || Math.abs(event.offsetX - grip.x) > 3)) {
      grip.moved = true;
      gantt.setSpan(gantt.from + grip.time - gantt.timeAt(event.offsetX), gantt.to - gantt.from);
    }
    const o = grip ? -1 : gantt.operationAt(event.offsetX, event.offsetY);
    showTip(event, gantt.times && o >= 0 ? describe(gantt.times, o) : []);
  };
  canvas.onpointerup = event => {
    if (grip && !grip.moved) {
      const o = gantt.operationAt(event.offsetX, event.offsetY);
      gantt.follow(o === gantt.cursor ? -1 : o, gantt.rowAt(event.offsetY));
    }
    grip = undefined;
  };
  canvas.onpointercancel = canvas.onpointerleave = event => {
    grip = undefined;
    showTip(event, []);
  };
  canvas.ondblclick = event => gantt.zoom(event.shiftKey ? 0.5 : 2, gantt.timeAt(event.offsetX));
  canvas.addEventListener("wheel", event => {
    const sideways = Math.abs(event.deltaX) > Math.abs(event.deltaY);
    const pixels = (sideways ? event.deltaX : event.deltaY) * (event.deltaMode ? 30 : 1);
    if (event.ctrlKey || event.metaKey) gantt.zoom(Math.exp(-pixels / 250), gantt.timeAt(event.offsetX));
    else if (sideways || event.shiftKey) gantt.setSpan(gantt.timeAt(gantt.left + pixels), gantt.to - gantt.from);
    else return;
    event.preventDefault();
  }, { passive: false });
}

/** @param {Gantt} gantt */
function steerByKeys(gantt) {
  /** @type {Record<string, () => void>} */
  const actions = {
    "+": () => gantt.zoom(2),
    "=": () => gantt.zoom(2),
    "-": () => gantt.zoom(0.5),
    "0": () => gantt.fit(),
    Escape: () => gantt.follow(-1),
    ArrowLeft: () => stepAlong(gantt, -1),
    ArrowRight: () => stepAlong(gantt, 1),
    Home: () => stepAlong(gantt, -Infinity),
    End: () => stepAlong(gantt, Infinity),
    ArrowUp: () => stepAcross(gantt, -1),
    ArrowDown: () => stepAcross(gantt, 1),
  };
  gantt.box.onkeydown = event => {
    if (!(event.key in actions) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    actions[event.key]();
  };
}

/**
 * Moves the cursor along its row.
 * @param {Gantt} gantt
 * @param {number} steps
 */
function stepAlong(gantt, steps) {
  if (gantt.cursor < 0) {
    stepAcross(gantt, 1);
    return;
  }
  const row = gantt.rowOfCursor;
  const { operations } = gantt.rows[row];
  gantt.follow(operations[Math.max(0, Math.min(operations.indexOf(gantt.cursor) + steps, operations.length - 1))], row);
}

/**
 * Moves the cursor to the next row with work, or onto the first such row in view.
 * @param {Gantt} gantt
 * @param {number} direction
 */
function stepAcross(gantt, direction) {
  const placed = gantt.cursor >= 0;
  const time = placed && gantt.times ? gantt.times.start[gantt.cursor] : gantt.from;
  let row = placed ? gantt.rowOfCursor + direction : gantt.rowsInView()[0];
  while (gantt.rows[row] && gantt.rows[row].operations.length === 0) row += placed ? direction : 1;
  if (gantt.rows[row]) gantt.follow(gantt.operationNear(row, time), row);
}
