// Joins the views, and feeds them from the page's own content or from a live run.

import { Choice } from "./choice.js";
import { byId, say } from "./dom.js";
import { counted, dateOf, moment, unitName } from "./format.js";
import { PlanView } from "./plan.js";
import { SearchView } from "./search.js";
import { Shop } from "./shop.js";

const POLL_MILLISECONDS = 1500;

class App {
  constructor() {
    /** @type {Choice | undefined} */
    this.choice = undefined;
    this.search = new SearchView();
    /** @type {PlanView | undefined} */
    this.plan = undefined;
    /** @type {Front | undefined} */
    this.front = undefined;
    addEventListener("resize", () => {
      if (this.front) this.showFront(this.front);
      if (this.plan) this.plan.gantt.arrange();
    });
  }

  /**
   * @param {ShopData} data
   * @param {string} [source]
   */
  showShop(data, source) {
    const shop = new Shop(data);
    const facts = [`${shop.paper ? "Paper" : "Shop"} model`, counted(shop.parts.length, "part"),
      counted(shop.machines.length, "machine"), counted(shop.cells.length, "cell"), counted(shop.operations, "operation")];
    if (shop.clock) facts.push(`starts ${dateOf(shop.clock, 0)}`, `times in ${unitName(shop.clock.unit)}`);
    if (shop.now) facts.push(`now ${moment(shop.clock, shop.now)}`);
    say("name", shop.name || "Plans");
    say("facts", facts.join(" · "));
    document.title = `${shop.name || "Plans"} · cellswarm`;
    document.body.classList.toggle("paper", shop.paper);
    document.body.classList.toggle("no-due", !shop.hasDueDates);
    document.body.classList.toggle("replanned", shop.before !== null);
    document.body.classList.toggle("has-waits", shop.hasWaits);
    document.body.classList.toggle("has-fixed", shop.hasFixed);
    document.body.classList.toggle("has-components", shop.parts.some(part => part.after));
    this.choice = new Choice(shop, () => this.showPlan());
    this.plan = new PlanView(shop, source);
  }

  /** @param {Front} front */
  showFront(front) {
    this.front = front;
    byId("search").hidden = false;
    if (this.choice && front.plans.length > 0) {
      byId("choice").hidden = false;
      this.choice.setPlans(front.plans);
    }
    this.search.show(front.run);
  }

  async showPlan() {
    const plan = this.choice && this.choice.selected;
    if (!plan || !this.choice || !this.plan) {
      byId("plan").hidden = byId("machines").hidden = true;
      return;
    }
    // If the run has ended or dropped the plan, the next poll says so.
    const packed = plan.packed || await ask(`plan?key=${encodeURIComponent(plan.key)}`).catch(() => null);
    if (!packed || plan !== this.choice.selected) return;
    plan.packed = packed;
    byId("plan").hidden = byId("machines").hidden = false;
    this.plan.show(plan, packed, this.choice.numberOf(plan), plan === this.choice.recommended);
  }

  /** Polls the run while the page is in sight. It outlasts a restart of the coordinator. */
  async followRun() {
    try {
      if (!document.hidden) await this.update();
    } catch (unreachable) {
      say("status", "The run has ended or cannot be reached. Its result, with the commands to export a plan, is in report.html.");
    }
    setTimeout(() => this.followRun(), POLL_MILLISECONDS);
  }

  async update() {
    /** @type {Front | null} */
    const front = await ask("front");
    if (front && this.front && front.run.id !== this.front.run.id) {
      location.reload();
      return;
    }
    if (front && !this.plan) this.showShop(await ask("shop"));
    if (front) this.showFront(front);
    if (trouble) say("status", `Held up: ${trouble}`);
    else if (!front || front.plans.length === 0) say("status", "Waiting for the first plan");
    else say("status", front.run.stoppedBy ? "Finished: export a plan from report.html" : "● Live: plan numbers change until the run ends");
  }
}

/** What holds the run up, according to its last answer. */
let trouble = "";

/** @param {string} what */
async function ask(what) {
  const response = await fetch(`live/${what}`);
  if (!response.ok) throw new Error(await response.text());
  trouble = decodeURIComponent(response.headers.get("Cellswarm-Trouble") || "");
  return response.json();
}

export function main() {
  /** @type {Content} */
  const { shop, front, source } = JSON.parse(byId("content").textContent || "");
  const page = new App();
  if (shop && front) {
    page.showShop(shop, source);
    page.showFront(front);
    if (front.plans.length === 0) say("status", "The run ended before it had found a plan");
  } else {
    say("status", "Connecting to the run");
    page.followRun();
  }
  return page;
}
