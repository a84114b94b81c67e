// The run: progress over time, islands, workers and the flow of migrants.

import { byId, html, say, showFigures, svg } from "./dom.js";
import { OBJECTIVES, counted } from "./format.js";
import { drawAxes, drawSeries } from "./plot.js";
import { Table } from "./table.js";

const MOST_ARROWS = 600;

/** @type {Record<string, string>} */
const ENDINGS = {
  time: "stopped at its time limit",
  iterations: "stopped at its iteration limit",
  deadline: "stopped at its deadline",
  patience: "stopped for lack of improvement",
  settled: "stopped once the front had settled",
  complete: "every plan was tried, so the front is exact",
  interrupt: "interrupted",
  "": "still running",
};

export class SearchView {
  constructor() {
    this.holders = [0, 1, 2, 3].map(() => byId("progress").appendChild(html("div", {})));
    /** @type {Table<Island>} */
    this.islands = new Table("islands", [
      { title: "Island", value: island => island.number },
      { title: "Algorithm", words: true, value: island => island.algorithm },
      { title: "Iterations", value: island => island.iterations },
      { title: "Evaluations", value: island => island.evaluations },
      { title: "Sent", value: island => island.sent },
      { title: "Accepted", value: island => island.accepted },
      { title: "Plans", value: island => island.plans },
    ]);
    /** @type {Table<Island[]>} */
    this.workers = new Table("workers", [
      { title: "Worker", words: true, value: islands => islands[0].worker || "none yet" },
      { title: "Islands", words: true, value: islands => islands.map(island => island.number).join(", ") },
    ]);
    /** @type {Table<number[]>} */
    this.links = new Table("links", ["From", "To", "Sent", "Accepted", "Fruitful"].map((title, k) => ({ title, value: link => link[k] })));
  }

  /** @param {Run} run */
  show(run) {
    say("run-facts", [
      `${run.seconds.toFixed(run.seconds < 1 ? 3 : 1)} s`, counted(run.islands.length, "island"), counted(run.iterations, "iteration"),
      counted(run.evaluations, "evaluation"), ENDINGS[run.stoppedBy] || run.stoppedBy,
      ...run.stoppedBy ? [run.repeatable ? "repeatable" : "not repeatable"] : [],
    ].join(" · "));
    showFigures("settings", [["Run", run.id], ...run.settings]);
    this.showProgress(run.progress);
    this.islands.show(run.islands);
    const workers = [...new Set(run.islands.map(island => island.worker))];
    byId("workers-box").hidden = run.stoppedBy !== "" && workers.length < 2;
    this.workers.show(workers.map(worker => run.islands.filter(island => island.worker === worker)));
    byId("migration").hidden = run.links.length === 0;
    if (run.links.length === 0) return;
    this.links.show(run.links);
    drawFlow(run);
    drawTraffic(run.periods);
  }

  /** @param {number[][]} samples */
  showProgress(samples) {
    byId("progress").hidden = samples.length < 2;
    if (samples.length < 2) return;
    const seconds = { title: "Seconds", values: [0, ...samples.map(sample => sample[0])] };
    ["Quality of the front (hypervolume)", ...OBJECTIVES.map(name => `Best ${name.toLowerCase()}`)].forEach((title, k) => {
      drawSeries(drawAxes(this.holders[k], 170, seconds, { title, values: samples.map(sample => sample[k + 1]) }), samples, k + 1);
    });
  }
}

/**
 * The islands on a circle, with an arrow for each of the busiest links.
 * @param {Run} run
 */
function drawFlow({ islands, links }) {
  const radius = Math.min(14, 280 / islands.length);
  const place = (/** @type {number} */ number) => {
    const angle = 2 * Math.PI * (number - 1) / islands.length;
    return [120 - 100 * Math.cos(angle), 120 - 100 * Math.sin(angle)];
  };
  const busiest = [...links].sort((a, b) => b[3] - a[3]).slice(0, MOST_ARROWS);
  const widest = links.length > 40 ? 2 : 5;
  const picture = svg("svg", { height: 240, viewBox: "0 0 240 240", role: "img", "aria-label": "Migration between the islands" });
  for (const [from, to, sent, accepted, fruitful] of busiest) {
    picture.append(svg("g", {}, svg("title", {}, `Island ${from} to ${to}: ${sent} sent, ${accepted} accepted, ${fruitful} fruitful`),
      ...arrow(place(from), place(to), radius, accepted ? 0.7 + widest * accepted / busiest[0][3] : 0)));
  }
  for (const { number } of islands) {
    const [x, y] = place(number);
    picture.append(svg("circle", { class: "node", cx: x, cy: y, r: radius }));
    if (radius >= 8) picture.append(svg("text", { class: "title", x, y: y + 4, "text-anchor": "middle" }, String(number)));
  }
  byId("flow").replaceChildren(picture);
}

/**
 * An arrow between two circles. It bends, so that it does not hide the one that comes back.
 * @param {number[]} from
 * @param {number[]} to
 * @param {number} radius
 * @param {number} width 0 for a link over which nothing was accepted
 */
function arrow([x1, y1], [x2, y2], radius, width) {
  const bend = [(x1 + x2) / 2 + (y2 - y1) * 0.18, (y1 + y2) / 2 - (x2 - x1) * 0.18];
  const angle = Math.atan2(bend[1] - y2, bend[0] - x2);
  const head = Math.min(radius, 6 + width);
  const back = (/** @type {number} */ distance, turn = 0) => [x2 + distance * Math.cos(angle + turn), y2 + distance * Math.sin(angle + turn)];
  const spread = 0.55 * head / (radius + head);
  return [
    svg("path", { class: width ? "link" : "link idle", "stroke-width": width || 1, d: `M${x1},${y1}Q${bend} ${back(radius + head)}` }),
    svg("path", { class: "head", d: `M${back(radius)}L${back(radius + head + 2, spread)}L${back(radius + head + 2, -spread)}z` }),
  ];
}

/** @param {number[][]} totals an iteration, and the migrants sent, accepted and fruitful until then */
function drawTraffic(totals) {
  const last = totals[totals.length - 1];
  const plot = drawAxes(byId("traffic"), 240,
    { title: "Iteration", values: [0, last[0]], whole: true }, { title: "Migrants so far", values: [0, last[1]], whole: true });
  ["sent", "accepted", "fruitful"].forEach((kind, k) => {
    drawSeries(plot, totals, k + 1, kind);
    const [x, y] = [plot.x(0) + 4, 36 + 14 * k];
    plot.element.append(svg("path", { class: `series ${kind}`, d: `M${x},${y}h18` }), svg("text", { x: x + 24, y: y + 4 }, `${last[k + 1]} ${kind}`));
  });
}
