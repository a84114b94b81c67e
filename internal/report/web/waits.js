// Where the followed part waits, and behind what.

import { byId, html, say } from "./dom.js";
import { decimal, isolated, moment } from "./format.js";
import { Table } from "./table.js";

const MOST_NAMED = 4;
const MOST_OFFERED = 500;

/** @typedef {{step: number, place: string, from: number, until: number, cause: string}} Wait */

/**
 * Names the parts that have taken the most of some time.
 * @param {import("./shop.js").Shop} shop
 * @param {Map<number, number>} byPart
 */
function namesOfLongest({ parts }, byPart) {
  const longest = [...byPart].sort((a, b) => b[1] - a[1]);
  const names = longest.slice(0, MOST_NAMED).map(([part, time]) => `${isolated(parts[part].id)} (${decimal(time)})`);
  if (longest.length > MOST_NAMED) {
    names.push(`${longest.length - MOST_NAMED} more (${decimal(longest.slice(MOST_NAMED).reduce((sum, [, time]) => sum + time, 0))})`);
  }
  return names;
}

/**
 * For how long, in a stretch of time, an operation's machine stands ready while its resource is busy or away.
 * @param {import("./timetable.js").Timetable} times
 * @param {number} o
 * @param {number} from
 */
function waitForResource(times, o, from) {
  const [machine, resource, until] = [times.machineOf[o], times.resourceOf[o], times.start[o]];
  if (resource < 0) return 0;
  const { calendars, machines } = times.shop;
  const taken = times.during(resource, from, until).map(other => [times.start[other], times.released[other]]).concat(calendars[resource].between(from, until));
  let [sum, reached] = [0, from];
  for (const [start, end] of taken.sort((a, b) => a[0] - b[0])) {
    const [low, high] = [Math.max(start, reached), Math.min(end, until)];
    if (low >= high) continue;
    const { work, setup } = machines[machine].unlimited ? { work: 0, setup: 0 } : times.use(machine, low, high);
    sum += Math.max(0, calendars[machine].uptime(high) - calendars[machine].uptime(low) - work - setup);
    reached = high;
  }
  return sum;
}

/**
 * What keeps an operation from starting, from some time on.
 * @param {import("./timetable.js").Timetable} times
 * @param {number} o
 * @param {number} from
 */
function causeOfWait(times, o, from) {
  const { shop } = times;
  const [machine, until] = [times.machineOf[o], times.start[o]];
  const { work, setup, byPart } = shop.machines[machine].unlimited ? { work: 0, setup: 0, byPart: new Map() } : times.use(machine, from, until);
  const up = shop.calendars[machine].uptime(until) - shop.calendars[machine].uptime(from);
  const unstaffed = waitForResource(times, o, from);
  /** @type {[string, number][]} */
  const others = [
    ["setups", setup], ["downtime", until - from - up], [unstaffed ? `waited for ${isolated(shop.holders[times.resourceOf[o]].id)}` : "", unstaffed],
    [shop.paper ? "its turn in the sequence" : "machine left idle", up - work - setup - unstaffed],
  ];
  return namesOfLongest(shop, byPart).concat(others.filter(([, time]) => time > 0).map(([what, time]) => `${what} (${decimal(time)})`)).join(", ");
}

/**
 * A part's waits in order: for its release, for the last of its components, and at each machine.
 * @param {import("./timetable.js").Timetable} times
 * @param {number} part
 * @returns {Wait[]}
 */
function waitsOf(times, part) {
  const { shop } = times;
  const { release } = shop.parts[part];
  const first = shop.first[part];
  const waits = [{ step: 0, place: "Release", from: 0, until: release, cause: "it may not start earlier" }];
  let ready = release;
  for (const { component, time: until } of times.arrivals(part).sort((a, b) => b.time - a.time).slice(0, 1)) {
    waits.push({ step: 0, place: "Components", from: ready, until, cause: `${isolated(shop.parts[component].id)}, the last to arrive` });
    ready = Math.max(ready, until);
  }
  for (const o of shop.route(part)) {
    const [machine, step] = [times.machineOf[o], shop.stepOf(o) + 1];
    const from = o === first ? ready : times.done(o - 1) + times.travel[o];
    const place = `Step ${step}, ${isolated(shop.machines[machine].id)}`;
    if (from < times.start[o]) waits.push({ step, place, from, until: times.start[o], cause: causeOfWait(times, o, from) });
    const pause = times.pause(o);
    if (pause > 0) {
      const stops = shop.calendars[machine].between(times.start[o], times.end[o]);
      const absences = times.resourceOf[o] < 0 ? [] : shop.calendars[times.resourceOf[o]].between(times.start[o], times.released[o]);
      const stop = Math.max(times.start[o], Math.min(...[stops[0], absences[0]].flatMap(window => window ? [window[0]] : []), times.end[o] - pause));
      const isDown = stops.reduce((sum, [start, end]) => sum + end - start, 0) >= pause;
      const cause = isDown || absences.length === 0 ? "downtime" : `${stops.length > 0 ? "downtime and " : ""}${isolated(shop.holders[times.resourceOf[o]].id)} away`;
      waits.push({ step, place, from: stop, until: stop + pause, cause: `${cause}, in the middle of its work` });
    }
    waits.push({ step, place, from: times.end[o], until: times.done(o), cause: "the wait that follows this step" });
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
