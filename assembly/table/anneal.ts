// Heat-bath annealing: a facility is lifted, and set down at a site drawn by how much that saves.
// At temperature 0 this is the best swap.
import { NONE } from '../list';
import { costAt, siteAt } from './lists';
import { close, findClients, open, uniform, LocalSearch } from './local-search';

/** Choices that are worse than the best by this many temperatures are never drawn. */
const HORIZON: f64 = 16;
/** Keeps an extra above 0, which marks its site as listed. */
const TRACE: f64 = 1e-300;

/** Moves the facility at `site`, closes it where the count is free, or leaves it. */
export function relocate(search: LocalSearch, site: i32, temperature: f64): void {
  const order = search.order;
  const candidates = search.candidates;
  const extras = search.extras;
  const count = listHeirs(search, site);
  // Each choice is valued against closing the facility outright.
  const staying = search.losses[site] + order.tolerance;
  const closing: f64 = order.quota < 0 ? 0 : -Infinity;
  let chosen = staying >= closing ? site : NONE;
  let best = max(staying, closing);
  for (let i = 0; i < count; i++) {
    const heir = candidates[i];
    const value = (extras[heir] += search.gains[heir]);
    if (value <= best) continue;
    best = value;
    chosen = heir;
  }
  if (temperature > 0) {
    const least = best - HORIZON * temperature;
    let total = odds(staying, least, temperature);
    chosen = site;
    for (let i = -1; i < count; i++) {
      const value = i < 0 ? closing : extras[candidates[i]];
      if (value <= least) continue;
      const share = odds(value, least, temperature);
      total += share;
      if (uniform(search) * total < share) chosen = i < 0 ? NONE : candidates[i];
    }
  }
  for (let i = 0; i < count; i++) extras[candidates[i]] = 0;
  order.spent += 5 * count + 40;
  if (chosen === site) return;
  if (chosen !== NONE) open(search, chosen);
  close(search, site);
}

/** Finds the site that gains most, give or take the temperature. Where the count is free, it opens if it pays. */
export function scanSites(search: LocalSearch, temperature: f64): void {
  const order = search.order;
  const site = mostGaining(search);
  search.farSite = site;
  search.scannedAt = search.turn;
  order.nextScan = order.spent + 4 * search.lists.siteCount;
  if (order.quota >= 0 || site === NONE) return;
  const gain = search.gains[site] - order.tolerance;
  if (gain > 0 || (temperature > 0 && uniform(search) < odds(gain, -HORIZON * temperature, temperature)))
    open(search, site);
}

export function mostGaining(search: LocalSearch): i32 {
  const gains = search.gains;
  const siteCount = search.lists.siteCount;
  let chosen = NONE;
  let most = -Infinity;
  for (let site = 0; site < siteCount; site++) {
    if (gains[site] <= most) continue;
    most = gains[site];
    chosen = site;
  }
  search.order.spent += siteCount;
  return chosen;
}

/**
 * About exp((value − best) / temperature), where `least` lies at the horizon below the best. It is the same
 * on every machine.
 */
function odds(value: f64, least: f64, temperature: f64): f64 {
  let power = max(0, (value - least) / (HORIZON * temperature));
  for (let squarings = 0; squarings < 4; squarings++) power *= power;
  return power;
}

/** Lists the sites that could take over clients of `site`. Their `extras` are what they gain more once it is closed. */
function listHeirs(search: LocalSearch, site: i32): i32 {
  const lists = search.lists;
  const extras = search.extras;
  const candidates = search.candidates;
  const sites = lists.sites;
  const shift = lists.siteShift;
  const costs = lists.costs;
  const wide = lists.wide;
  let count = 0;
  if (search.farSite !== NONE) {
    candidates[count++] = search.farSite;
    extras[search.farSite] = TRACE;
  }
  for (let i = findClients(search, site, search.firsts) - 1; i >= 0; i--) {
    const client = search.found[i];
    const row = lists.starts[client];
    const weight = lists.weights[client];
    const floor = lists.floors[client];
    const secondPay = search.secondPays[client];
    const first = <i32>search.firsts[client];
    const second = <i32>search.seconds[client];
    const whole = secondPay - search.pays[client];
    for (let rank = 0; rank < second; rank++) {
      const heir = siteAt(sites, shift, row + rank);
      const extra = extras[heir];
      const saved = rank <= first ? whole : secondPay - weight * (costAt(costs, wide, row + rank) - floor);
      candidates[count] = heir;
      count += <i32>(extra === 0);
      extras[heir] = extra + (abs(saved) + TRACE);
    }
    search.order.spent += 2 * second + 8;
  }
  return count;
}
