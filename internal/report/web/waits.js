// Where the followed part waits, and behind what.

import { byId, html, say } from "./dom.js";
import { decimal, isolated, moment } from "./format.js";
import { Table } from "./table.js";

const MOST_NAMED = 4;
const MOST_OFFERED = 500;

/** @typedef {{step: number, place: string, from: number, until: number, cause: string}} Wait */

/**
 * What keeps a machine from an operation during a stretch of time.
 * @param {import("./timetable.js").Timetable} times
 * @param {number} machine
 * @param {number} from
 * @param {number} until
 */
function causeOfWait(times, machine, from, until) {
  const { parts, calendars, paper } = times.shop;
  const { work, setup, byPart } = times.use(machine, from, until);
  const up = calendars[machine].uptime(until) - calendars[machine].uptime(from);
  const longest = [...byPart].sort((a, b) => b[1] - a[1]);
  const names = longest.slice(0, MOST_NAMED).map(([part, time]) => `${isolated(parts[part].id)} (${decimal(time)})`);
  if (longest.length > MOST_NAMED) {
    names.push(`${longest.length - MOST_NAMED} more (${decimal(longest.slice(MOST_NAMED).reduce((sum, [, time]) => sum + time, 0))})`);
  }
  /** @type {[string, number][]} */
  const others = [["setups", setup], ["downtime", until - from - up], [paper ? "its turn in the sequence" : "machine left idle", up - work - setup]];
  return names.concat(others.filter(([, time]) => time > 0).map(([what, time]) => `${what} (${decimal(time)})`)).join(", ");
}

/**
 * A part's waits in order: for its release, for the last of its components, and at each machine.
 * @param {import("./timetable.js").Timetable} times
 * @param {number} part
 * @returns {Wait[]}
 */
function waitsOf(times, part) {
  const { shop } = times;
  const { release, after = [] } = shop.parts[part];
  const first = shop.first[part];
  const waits = [{ step: 0, place: "Release", from: 0, until: release, cause: "it may not start earlier" }];
  let ready = release;
  for (const component of [...after].sort((a, b) => times.arrival(b, first) - times.arrival(a, first)).slice(0, 1)) {
    const until = times.arrival(component, first);
    waits.push({ step: 0, place: "Components", from: ready, until, cause: `${isolated(shop.parts[component].id)}, the last to arrive` });
    ready = Math.max(ready, until);
  }
  for (const o of shop.route(part)) {
    const [machine, step] = [times.machineOf[o], shop.stepOf(o) + 1];
    const from = o === first ? ready : times.end[o - 1] + times.travel[o];
    const place = `Step ${step}, ${isolated(shop.machines[machine].id)}`;
    if (from < times.start[o]) waits.push({ step, place, from, until: times.start[o], cause: causeOfWait(times, machine, from, times.start[o]) });
    const pause = times.pause(o);
    if (pause > 0) {
      const [[stop]] = shop.calendars[machine].between(times.start[o], times.end[o]);
      waits.push({ step, place, from: Math.max(stop, times.start[o]), until: Math.max(stop, times.start[o]) + pause, cause: "downtime, in the middle of its work" });
    }
  }
  return waits.filter(wait => wait.from < wait.until);
}

export class WaitsView {
  /** @param {import("./gantt.js").Gantt} gantt */
  constructor(gantt) {
    this.gantt = gantt;
    this.menu = /** @type {HTMLSelectElement} */ (byId("why-late"));
    this.menu.onchange = () => gantt.follow(gantt.times && this.menu.value ? gantt.times.shop.first[Number(this.menu.value) + 1] - 1 : -1);
    /** @type {Table<Wait>} */
    this.table = new Table("waits", [
      { title: "Where", words: true, value: wait => wait.step, text: wait => wait.place },
      { title: "From", value: wait => wait.from, text: wait => moment(gantt.times ? gantt.times.shop.clock : null, wait.from) },
      { title: "Waits", value: wait => wait.until - wait.from, text: wait => decimal(wait.until - wait.from) },
      { title: "Behind", words: true, value: wait => wait.cause },
    ]);
  }

  /**
   * Offers a plan's late parts, the costliest first.
   * @param {import("./timetable.js").Timetable} times
   */
  offer(times) {
    const late = times.lateParts().sort((a, b) => Number(times.cost(b) - times.cost(a)) || times.lateness(b) - times.lateness(a));
    this.menu.replaceChildren(html("option", { value: "" }, late.length ? "choose a late part" : "no part is late"),
      ...late.slice(0, MOST_OFFERED).map(part => html("option", { value: part }, `${isolated(times.shop.parts[part].id)}, by ${decimal(times.lateness(part))}`)));
    this.menu.disabled = late.length === 0;
  }

  /** Shows the waits of the part that the chart follows. */
  show() {
    const { times, cursor } = this.gantt;
    byId("waits-box").hidden = cursor < 0;
    this.menu.value = "";
    if (!times || cursor < 0) return;
    const part = times.shop.partOf[cursor];
    const waits = waitsOf(times, part);
    const name = isolated(times.shop.parts[part].id);
    const sum = waits.reduce((total, wait) => total + wait.until - wait.from, 0);
    const verdict = times.lateness(part) > 0 ? ` is late by ${decimal(times.lateness(part))}, and` : "";
    this.menu.selectedIndex = Math.max(0, [...this.menu.options].findIndex(option => option.value === String(part)));
    say("waits-title", `${name}${verdict} ${sum ? `waits for ${decimal(sum)} in all` : "never waits"}`);
    byId("waits-scroll").hidden = sum === 0;
    this.table.show(waits);
  }
}
