// Heat-bath annealing: a facility is lifted, and set down at a site drawn by how much that saves.
// At heat 0 this is the best swap.
import { NONE } from '../list';
import { costAt, siteAt } from './lists';
import { close, findClients, open, uniform, Walker } from './walker';

/** Choices that are worse than the best by this many temperatures are never drawn. */
const HORIZON: f64 = 16;
/** Keeps an extra above 0, which marks its site as listed. */
const TRACE: f64 = 1e-300;

/** Moves the facility at `site`, closes it where the count is free, or leaves it. */
export function relocate(walker: Walker, site: i32, heat: f64): void {
  const order = walker.order;
  const candidates = walker.candidates;
  const extras = walker.extras;
  const count = listHeirs(walker, site);
  // Each choice is valued against closing the facility outright.
  const staying = walker.losses[site] + order.tolerance;
  const closing: f64 = order.quota < 0 ? 0 : -Infinity;
  let chosen = staying >= closing ? site : NONE;
  let best = max(staying, closing);
  for (let i = 0; i < count; i++) {
    const heir = candidates[i];
    const value = (extras[heir] += walker.gains[heir]);
    if (value <= best) continue;
    best = value;
    chosen = heir;
  }
  if (heat > 0) {
    const least = best - HORIZON * heat;
    let total = odds(staying, least, heat);
    chosen = site;
    for (let i = -1; i < count; i++) {
      const value = i < 0 ? closing : extras[candidates[i]];
      if (value <= least) continue;
      const share = odds(value, least, heat);
      total += share;
      if (uniform(walker) * total < share) chosen = i < 0 ? NONE : candidates[i];
    }
  }
  for (let i = 0; i < count; i++) extras[candidates[i]] = 0;
  order.spent += 5 * count + 40;
  if (chosen === site) return;
  if (chosen !== NONE) open(walker, chosen);
  close(walker, site);
}

/** Finds the site that gains most, give or take the heat. Where the count is free, it opens if it pays. */
export function survey(walker: Walker, heat: f64): void {
  const order = walker.order;
  const site = mostGaining(walker);
  walker.farSite = site;
  walker.surveyedAt = walker.turn;
  order.nextSurvey = order.spent + 4 * walker.lists.siteCount;
  if (order.quota >= 0 || site === NONE) return;
  const gain = walker.gains[site] - order.tolerance;
  if (gain > 0 || (heat > 0 && uniform(walker) < odds(gain, -HORIZON * heat, heat))) open(walker, site);
}

export function mostGaining(walker: Walker): i32 {
  const gains = walker.gains;
  const siteCount = walker.lists.siteCount;
  let chosen = NONE;
  let most = -Infinity;
  for (let site = 0; site < siteCount; site++) {
    if (gains[site] <= most) continue;
    most = gains[site];
    chosen = site;
  }
  walker.order.spent += siteCount;
  return chosen;
}

/**
 * About exp((value − best) / heat), where `least` lies at the horizon below the best. It is the same on every machine.
 */
function odds(value: f64, least: f64, heat: f64): f64 {
  let power = max(0, (value - least) / (HORIZON * heat));
  for (let squarings = 0; squarings < 4; squarings++) power *= power;
  return power;
}

/** Lists the sites that could take over clients of `site`. Their `extras` are what they gain more once it is closed. */
function listHeirs(walker: Walker, site: i32): i32 {
  const lists = walker.lists;
  const extras = walker.extras;
  const candidates = walker.candidates;
  const sites = lists.sites;
  const shift = lists.siteShift;
  const costs = lists.costs;
  const wide = lists.wide;
  let count = 0;
  if (walker.farSite !== NONE) {
    candidates[count++] = walker.farSite;
    extras[walker.farSite] = TRACE;
  }
  for (let i = findClients(walker, site, walker.firsts) - 1; i >= 0; i--) {
    const client = walker.found[i];
    const row = lists.starts[client];
    const weight = lists.weights[client];
    const floor = lists.floors[client];
    const secondPay = walker.secondPays[client];
    const first = <i32>walker.firsts[client];
    const second = <i32>walker.seconds[client];
    const whole = secondPay - walker.pays[client];
    for (let rank = 0; rank < second; rank++) {
      const heir = siteAt(sites, shift, row + rank);
      const extra = extras[heir];
      const saved = rank <= first ? whole : secondPay - weight * (costAt(costs, wide, row + rank) - floor);
      candidates[count] = heir;
      count += <i32>(extra === 0);
      extras[heir] = extra + (abs(saved) + TRACE);
    }
    walker.order.spent += 2 * second + 8;
  }
  return count;
}
