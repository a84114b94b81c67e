// The limit and the weight of one objective.

import { byId, html } from "./dom.js";
import { OBJECTIVES } from "./format.js";

const SLIDER_STEPS = 200;

export class Control {
  /**
   * @param {number} objective
   * @param {(weighed: boolean) => void} changed is told whether it was the weight that changed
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
      changed(false);
    };
    this.limit.oninput = () => {
      this.placeSlider();
      changed(false);
    };
    this.weight.oninput = () => changed(true);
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
