// An operation and its part, in a few short sentences.

import { decimal, isolated, moment } from "./format.js";

/** @type {Record<string, string>} */
const STATUS_LINES = {
  done: "Fixed: done", running: "Fixed: running", frozen: "Fixed: frozen",
  new: "New in this plan", "other machine": "Moved to this machine", "other order": "Moved in its machine's order",
  "other resource": "Given another operator or tool",
};
const MOST_COMPONENTS = 6;

/**
 * @param {import("./timetable.js").Timetable} times
 * @param {number} o
 */
export function describe(times, o) {
  const { shop } = times;
  const { id, steps, after = [] } = shop.parts[shop.partOf[o]];
  const when = (/** @type {number} */ time) => moment(shop.clock, time);
  const machineName = (/** @type {number} */ machine) => machine < 0 ? "a machine that is gone" : isolated(shop.machines[machine].id);
  const lines = [
    `${isolated(id)}, step ${shop.stepOf(o) + 1} of ${steps}, on ${machineName(times.machineOf[o])}`,
    `From ${when(times.start[o])} to ${when(times.end[o])}`,
  ];
  if (times.pause(o)) lines.push(`Paused for ${decimal(times.pause(o))} by downtime`);
  if (times.setup[o] + times.ownSetup[o]) lines.push(`Setup of ${decimal(times.setup[o] + times.ownSetup[o])} from ${when(times.begin(o))}`);
  if (times.resourceOf[o] >= 0) lines.push(`With ${isolated(shop.holders[times.resourceOf[o]].id)} until ${when(times.released[o])}`);
  if (shop.wait(o)) lines.push(`Then a wait of ${decimal(shop.wait(o))}`);
  if (times.travel[o]) lines.push(`Travel of ${decimal(times.travel[o])} to get here`);
  if (shop.machineCount(o) > 1) lines.push(`Chosen among ${shop.machineCount(o)} machines`);
  if (times.status(o)) lines.push(STATUS_LINES[times.status(o)]);
  const was = times.earlierPlace(o);
  if (was) lines.push(`Was on ${machineName(was.machine)} from ${when(was.start)} to ${when(was.end)}`);
  if (after.length > 0) {
    const names = after.slice(0, MOST_COMPONENTS).map(component => isolated(shop.parts[component].id));
    lines.push(`Waits for ${names.join(", ")}${after.length > MOST_COMPONENTS ? ` and ${after.length - MOST_COMPONENTS} more` : ""}`);
  }
  return lines.concat(describePart(times, shop.partOf[o]), shop.labels.lines(shop.partOf[o], o));
}

/**
 * @param {import("./timetable.js").Timetable} times
 * @param {number} part
 */
function describePart(times, part) {
  const { clock, parts } = times.shop;
  const { due } = parts[part];
  const travel = times.addedTravel[part] ? `, with travel of ${decimal(times.addedTravel[part])}` : "";
  const lines = [`Complete at ${moment(clock, times.completion[part])}${travel}`];
  const lateness = times.lateness(part);
  const verdict = lateness ? `${lateness > 0 ? "late" : "early"} by ${decimal(Math.abs(lateness))}` : "on time";
  if (due !== null) lines.push(`Due at ${moment(clock, due)}: ${verdict}`);
  return lines;
}
