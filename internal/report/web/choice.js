// The front: linked plots, a table, and the limits and weights that narrow it to one plan.

import { byId, html, say, showTip, svg } from "./dom.js";
import { OBJECTIVES, aligned, counted, decimalPlaces, grouped } from "./format.js";
import { drawAxes } from "./plot.js";
import { Table } from "./table.js";

// Each plot stands above the controls of the objective that runs across it.
const PAIRS = [[0, 2], [1, 0], [2, 1]];
const SLIDER_STEPS = 200;

/** @param {Plan} plan */
export function exactValues(plan) {
  return plan.key.split("/").map(grouped);
}

/** The limit and the weight of one objective. */
class Control {
  /**
   * @param {number} objective
   * @param {() => void} changed
   */
  constructor(objective, changed) {
    const name = OBJECTIVES[objective];
    this.low = 0;
    this.high = 0;
    this.slider = html("input", { type: "range", max: SLIDER_STEPS, "aria-label": `${name}: limit` });
    this.limit = html("input", { id: `limit-${objective}`, type: "number", min: 0, step: "any", placeholder: "no limit", "aria-label": `${name}: at most` });
    this.weight = html("input", { id: `weight-${objective}`, type: "range", max: 10, step: 0.5, "aria-label": `${name}: weight` });
    this.shownWeight = html("span", {});
    this.slider.oninput = () => {
      const share = this.slider.valueAsNumber / SLIDER_STEPS;
      const unit = this.high - this.low > 100 ? 1 : 1000;
      this.limit.value = share < 1 ? String(Math.ceil((this.low + share * (this.high - this.low)) * unit) / unit) : "";
      changed();
    };
    this.limit.oninput = () => {
      this.placeSlider();
      changed();
    };
    this.weight.oninput = changed;
    byId("controls").append(html("fieldset", {}, html("legend", {}, name),
      html("span", {}, "At most"), this.slider, this.limit, html("span", {}, "Weight"), this.weight, this.shownWeight));
    this.reset();
  }

  reset() {
    this.limit.value = "";
    this.weight.value = "1";
    this.placeSlider();
  }

  /** @param {number[]} values of the whole front */
  setRange(values) {
    this.low = values.reduce((a, b) => Math.min(a, b));
    this.high = values.reduce((a, b) => Math.max(a, b));
    this.slider.disabled = this.weight.disabled = this.low === this.high;
    this.placeSlider();
  }

  placeSlider() {
    this.slider.valueAsNumber = SLIDER_STEPS * (this.allows(this.high) ? 1 : Math.max(0, this.scaled(this.limit.valueAsNumber)));
  }

  /** @param {number} value */
  allows(value) {
    return !(value > this.limit.valueAsNumber);
  }

  /** @param {number} value */
  scaled(value) {
    return (value - this.low) / (this.high - this.low || 1);
  }
}

export class Choice {
  /** @param {() => void} changed is called when the selection may have changed */
  constructor(changed) {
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
    this.places = [0, 0, 0];
    this.holders = PAIRS.map(() => byId("plots").appendChild(html("div", {})));
    this.controls = OBJECTIVES.map((_, k) => new Control(k, () => this.follow()));
    /** @type {Column<Plan>[]} */
    const columns = OBJECTIVES.map((title, k) => ({
      title: title.split(" ")[0], value: plan => plan.values[k], text: plan => aligned(exactValues(plan)[k], this.places[k]),
    }));
    this.table = new Table("plans", [
      { title: "Plan", value: plan => this.numberOf(plan), text: plan => `${plan === this.recommended ? "◆ " : ""}${this.numberOf(plan)}` },
      ...columns,
    ]);
    this.table.onPick(plan => this.pick(plan));
    this.table.body.onmousemove = event => this.mark(this.table.rowAt(event));
    this.table.body.onmouseleave = () => this.mark(undefined);
    byId("recommend").onclick = () => this.follow();
    byId("reset").onclick = () => {
      this.controls.forEach(control => control.reset());
      this.follow();
    };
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
    this.places = OBJECTIVES.map((_, k) => plans.reduce((most, plan) => Math.max(most, decimalPlaces(plan.key.split("/")[k])), 0));
    this.controls.forEach((control, k) => control.setRange(plans.map(plan => plan.values[k])));
    const digits = this.controls.reduce((sum, control, k) => sum + grouped(Math.floor(control.high)).length + this.places[k], 0);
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

  /** Applies the limits, and recommends as pareto.Choose does: the least weighted sum of squares, first on ties. */
  narrow() {
    const { controls } = this;
    const within = this.plans.filter(plan => controls.every((control, k) => control.allows(plan.values[k])));
    const scores = within.map(plan => controls.reduce((sum, control, k) => {
      const scaled = control.scaled(plan.values[k]);
      return sum + control.weight.valueAsNumber * scaled * scaled;
    }, 0));
    this.allowed = new Set(within);
    this.recommended = within[scores.reduce((best, score, at) => score < scores[best] ? at : best, 0)];
    for (const control of controls) control.shownWeight.textContent = `× ${control.weight.value}`;
    say("choice-count", countPlans(within.length, this.plans.length));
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
      const [across, up] = pair.map(k => ({ title: OBJECTIVES[k], values: this.plans.map(plan => plan.values[k]) }));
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
        showTip(event, plan ? [`Plan ${this.numberOf(plan)}`, ...exactValues(plan).map((value, k) => `${OBJECTIVES[k]} ${value}`)] : []);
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
      const distance = Math.hypot(box.left + plot.x(plan.values[across]) - event.clientX, box.top + plot.y(plan.values[up]) - event.clientY);
      if (distance < least) [least, found] = [distance, plan];
    }
    return found;
  }

  /**
   * Marks the recommended, the selected and the hovered plan in all plots.
   * @param {Plan | undefined} hovered
   */
  mark(hovered) {
    this.table.hover(hovered);
    const circle = "m-9,0a9,9 0 1 0 18,0a9,9 0 1 0 -18,0";
    const shapes = [
      { plan: this.recommended, kind: "diamond", path: "m0,-7l7,7l-7,7l-7,-7z" },
      { plan: this.selected, kind: "ring", path: circle },
      { plan: hovered, kind: "hover", path: circle },
    ];
    for (const { plot, pair: [across, up], marks } of this.plots) {
      marks.replaceChildren(...shapes.flatMap(({ plan, kind, path }) => plan && this.numberOf(plan)
        ? svg("path", { class: kind, d: `M${plot.x(plan.values[across])},${plot.y(plan.values[up])}${path}` }) : []));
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
