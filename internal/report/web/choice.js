// The front: linked plots, a table, and the limits and weights that narrow it to one plan.

import { Control } from "./control.js";
import { byId, html, say, showTip, svg } from "./dom.js";
import { MEASURES, OBJECTIVES, aligned, counted, decimal, decimalPlaces, grouped } from "./format.js";
import { drawAxes } from "./plot.js";
import { recommend, totalCost } from "./recommend.js";
import { Table } from "./table.js";

// Each plot stands above the controls of the objective that runs across it.
const PAIRS = [[0, 3], [1, 0], [2, 1]];

/**
 * A plan's MEASURES as they are printed.
 * @param {{key: string}} plan
 */
export function exactValues(plan) {
  return plan.key.split("/").map(grouped).concat(decimal(totalCost(plan), 6));
}

/**
 * @param {Plan} plan
 * @param {number} k an index into MEASURES
 */
function measure({ values }, k) {
  return k < values.length ? values[k] : values[1] + values[2];
}

export class Choice {
  /**
   * @param {import("./shop.js").Shop} shop
   * @param {() => void} changed is called when the selection may have changed
   */
  constructor(shop, changed) {
    this.hasDueDates = shop.hasDueDates;
    /** Whether the user has set a weight, which then decides the recommendation. */
    this.weighed = false;
    this.changed = changed;
    /** @type {Plan[]} */
    this.plans = [];
    /** @type {Map<Plan, number>} */
    this.numbers = new Map();
    /** @type {Set<Plan>} */
    this.allowed = new Set();
    /** @type {Plan | undefined} */
    this.recommended = undefined;
    /** The user's own pick. It stays when it leaves a live front. @type {Plan | undefined} */
    this.picked = undefined;
    /** @type {{plot: import("./plot.js").Plot, pair: number[], marks: Element}[]} */
    this.plots = [];
    this.places = MEASURES.map(() => 0);
    this.holders = PAIRS.map(() => byId("plots").appendChild(html("div", {})));
    this.controls = OBJECTIVES.map((_, k) => new Control(k, weighed => {
      this.weighed = this.weighed || weighed;
      this.follow();
    }));
    this.table = new Table("plans", this.columns(shop.before !== null));
    this.table.onPick(plan => this.pick(plan));
    this.table.body.onmousemove = event => this.mark(this.table.rowAt(event));
    this.table.body.onmouseleave = () => this.mark(undefined);
    byId("recommend").onclick = () => this.follow();
    byId("least-changed").onclick = () => this.leastChanged && this.pick(this.leastChanged);
    byId("reset").onclick = () => {
      this.weighed = false;
      this.controls.forEach(control => control.reset());
      this.follow();
    };
  }

  /** @param {boolean} replanned */
  columns(replanned) {
    const sign = (/** @type {Plan} */ plan) => (plan === this.recommended ? "◆ " : "") + (plan === this.leastChanged ? "□ " : "");
    /** @type {Column<Plan>[]} */
    const columns = [
      { title: "Plan", value: plan => this.numberOf(plan), text: plan => `${sign(plan)}${this.numberOf(plan)}` },
      ...MEASURES.map((title, k) => /** @type {Column<Plan>} */ ({
        title: k < OBJECTIVES.length ? title.split(" ")[0] : title,
        value: plan => measure(plan, k),
        text: plan => aligned(exactValues(plan)[k], this.places[k]),
      })),
      { title: "Late parts", value: plan => plan.late },
    ];
    return replanned ? columns.concat({ title: "Changes", value: ({ changes }) => changes ? changes.machine + changes.order + changes.resource : 0 }) : columns;
  }

  get leastChanged() {
    return this.plans.find(({ changes }) => changes && changes.least);
  }

  /** The plans without those of a replan that stand beside the front. */
  get front() {
    return this.plans.filter(({ changes }) => !(changes && changes.beside));
  }

  get selected() {
    return this.picked || this.recommended;
  }

  /**
   * A plan's number from 1, or 0 if it has left the front.
   * @param {Plan} plan
   */
  numberOf(plan) {
    return this.numbers.get(plan) || 0;
  }

  /** @param {Plan[]} plans at least one */
  setPlans(plans) {
    const first = this.plans.length === 0;
    const known = new Map(this.plans.concat(this.picked || []).map(plan => [plan.key, plan]));
    this.plans = plans.map(plan => known.get(plan.key) || plan);
    this.numbers = new Map(this.plans.map((plan, at) => [plan, at + 1]));
    const longest = (/** @type {(text: string) => number} */ length) =>
      MEASURES.map((_, k) => plans.reduce((most, plan) => Math.max(most, length(exactValues(plan)[k])), 0));
    this.places = longest(decimalPlaces);
    this.controls.forEach((control, k) => control.setRange(this.front.map(plan => plan.values[k])));
    const digits = longest(text => Math.max(8, text.length)).reduce((sum, length) => sum + length, this.leastChanged ? 10 : 0);
    byId("choice").style.setProperty("--digits", String(digits));
    byId("choice").classList.toggle("single", plans.length === 1 && this.controls.every(control => control.limit.value === ""));
    this.narrow();
    if (first) this.table.reveal();
  }

  /** @param {Plan} plan */
  pick(plan) {
    this.picked = plan;
    this.showSelection();
    this.table.reveal();
  }

  /** Lets the selection follow the recommendation. */
  follow() {
    this.picked = undefined;
    this.narrow();
    this.table.reveal();
  }

  /**
   * The compromise as pareto.Choose has it: the least weighted sum of squares, first on ties.
   * @param {Plan[]} plans at least one
   */
  compromise(plans) {
    const scores = plans.map(plan => this.controls.reduce((sum, control, k) => {
      const scaled = control.scaled(plan.values[k]);
      return sum + control.weight.valueAsNumber * scaled * scaled;
    }, 0));
    return { plan: plans[scores.reduce((best, score, at) => score < scores[best] ? at : best, 0)], reason: "the best compromise for your weights" };
  }

  /** Applies the limits, and recommends a plan of the front within them. */
  narrow() {
    const { controls, front } = this;
    const within = this.plans.filter(plan => controls.every((control, k) => control.allows(plan.values[k])));
    this.allowed = new Set(within);
    const candidates = front.filter(plan => this.allowed.has(plan));
    const calm = this.weighed ? undefined : within.find(({ changes }) => changes && changes.advice);
    const advice = calm && calm.changes ? { plan: calm, reason: calm.changes.advice }
      : candidates.length > 0 && (this.weighed ? this.compromise(candidates) : recommend(candidates, this.leastChanged));
    this.recommended = advice ? advice.plan : undefined;
    for (const control of controls) control.shownWeight.textContent = this.weighed ? `× ${control.weight.value}` : "not in use";
    say("choice-count", countPlans(candidates.length, front.length));
    const reason = advice && (this.hasDueDates || calm ? advice.reason : "the shortest found; no part has a due date, so none costs anything");
    say("reason", reason ? `◆ The recommended plan is ${reason}.` : "");
    this.table.show(within);
    this.drawPlots();
    this.showSelection();
  }

  showSelection() {
    this.table.select(this.selected);
    this.mark(undefined);
    this.changed();
  }

  drawPlots() {
    this.plots = PAIRS.map((pair, at) => {
      const [across, up] = pair.map(k => ({ title: MEASURES[k], values: this.plans.map(plan => measure(plan, k)) }));
      const plot = drawAxes(this.holders[at], this.plans.length > 1 ? 240 : 100, across, up);
      const r = this.plans.length > 40 ? 3 : 4.5;
      this.plans.forEach((plan, n) => plot.element.append(
        svg("circle", { class: this.allowed.has(plan) ? "dot" : "hollow", cx: plot.x(across.values[n]), cy: plot.y(up.values[n]), r })));
      plot.element.onclick = event => {
        const plan = this.nearest(plot, pair, event);
        if (plan) this.pick(plan);
      };
      plot.element.onmousemove = plot.element.onmouseleave = event => {
        const plan = event.type === "mousemove" ? this.nearest(plot, pair, event) : undefined;
        this.mark(plan);
        showTip(event, plan ? [`Plan ${this.numberOf(plan)}`, ...exactValues(plan).map((value, k) => `${MEASURES[k]} ${value}`)] : []);
      };
      return { plot, pair, marks: plot.element.appendChild(svg("g", {})) };
    });
  }

  /**
   * The plan nearest to the pointer, if one is near.
   * @param {import("./plot.js").Plot} plot
   * @param {number[]} pair
   * @param {MouseEvent} event
   */
  nearest(plot, [across, up], event) {
    const box = plot.element.getBoundingClientRect();
    let least = 24;
    let found;
    for (const plan of this.plans) {
      const distance = Math.hypot(box.left + plot.x(measure(plan, across)) - event.clientX, box.top + plot.y(measure(plan, up)) - event.clientY);
      if (distance < least) [least, found] = [distance, plan];
    }
    return found;
  }

  /**
   * Marks the least changed, the recommended, the selected and the hovered plan in all plots.
   * @param {Plan | undefined} hovered
   */
  mark(hovered) {
    this.table.hover(hovered);
    const circle = "m-9,0a9,9 0 1 0 18,0a9,9 0 1 0 -18,0";
    const shapes = [
      { plan: this.leastChanged, kind: "square", path: "m-6,-6h12v12h-12z" },
      { plan: this.recommended, kind: "diamond", path: "m0,-7l7,7l-7,7l-7,-7z" },
      { plan: this.selected, kind: "ring", path: circle },
      { plan: hovered, kind: "hover", path: circle },
    ];
    for (const { plot, pair: [across, up], marks } of this.plots) {
      marks.replaceChildren(...shapes.flatMap(({ plan, kind, path }) => plan && this.numberOf(plan)
        ? svg("path", { class: kind, d: `M${plot.x(measure(plan, across))},${plot.y(measure(plan, up))}${path}` }) : []));
    }
  }
}

/**
 * @param {number} within
 * @param {number} all
 */
function countPlans(within, all) {
  if (within === 0) return "No plan is within your limits: raise one, or reset them.";
  if (within < all) return `${within} of ${counted(all, "plan")} within your limits.`;
  return all === 1 ? "One plan is the best found in all three objectives." : `${counted(all, "plan")}, of which none beats another in all three objectives.`;
}
