// Which plan to recommend, as package shortlist has it. Costs are compared exactly, in millionths.

const TOLERANCE = BigInt(20);

/** @param {string} text a decimal */
function millionths(text) {
  const [whole, fraction = ""] = text.split(".");
  return BigInt(whole + fraction.padEnd(6, "0"));
}

/** @param {{key: string}} plan */
export function totalCost({ key }) {
  const [, earliness, tardiness] = key.split("/");
  return millionths(earliness) + millionths(tardiness);
}

/**
 * The shortest plan within 5% of the least total cost, with the words that say so.
 * @param {Plan[]} plans at least one
 * @param {Plan | undefined} leastChanged no plan that costs more than this one is recommended
 */
export function recommend(plans, leastChanged) {
  const costs = new Map(plans.map(plan => [plan, totalCost(plan)]));
  const cost = (/** @type {Plan} */ plan) => costs.get(plan) || BigInt(0);
  const least = plans.map(cost).reduce((a, b) => a < b ? a : b);
  const affordable = plans.filter(plan => TOLERANCE * (cost(plan) - least) <= least)
    .sort((a, b) => a.values[0] - b.values[0] || Number(cost(a) - cost(b)) || a.values[2] - b.values[2]);
  const plan = affordable.find(one => !leastChanged || cost(one) === least || cost(one) <= totalCost(leastChanged)) || affordable[0];
  const rule = least ? "within 5% of the least total cost" : "that cost nothing";
  return { plan, reason: `the shortest of those ${rule}${plan === affordable[0] ? "" : " that cost no more than the least changed plan"}` };
}
