// Moves a facility, with all its clients, to the closed site that serves them most cheaply.
import { listAt, NONE } from '../list';
import { shift } from './descent';
import { optionAt } from './options';
import { heads, isOpen, nexts, paid, rooms, toggle } from './state';
import { capacities, demands, filled, listLengths, nowhere, spend, task, width } from './task';

/** By site: how many of the clients list it, and what they would pay there. */
let counts = listAt<i32>(0);
let totals = listAt<f64>(0);

export function prepareRecentring(): void {
  counts = filled<i32>(nowhere, 0);
  totals = filled<f64>(nowhere, 0);
}

export function recentre(site: i32): bool {
  const head = heads[site];
  if (site < task.fixedCount || site === nowhere || head === NONE) return false;
  // Only a site that the first client lists can serve them all.
  const candidates = task.listSites.from(head * width);
  for (let rank = 0; rank < listLengths[head]; rank++) {
    counts[candidates[rank]] = 0;
    totals[candidates[rank]] = 0;
  }
  let size = 0;
  let load: f64 = 0;
  let least = task.prices[site];
  for (let client = head; client !== NONE; client = nexts[client]) {
    size++;
    load += demands[client];
    least += paid[client];
    const end = client * width + listLengths[client];
    for (let entry = client * width; entry < end; entry++) {
      const other = task.listSites[entry];
      counts[other] += 1;
      totals[other] += task.listCosts[entry];
    }
  }
  spend((size + 2) * width);

  let chosen = NONE;
  const needed = load + min(0, rooms[site]);
  for (let rank = 0; rank < listLengths[head]; rank++) {
    const other = candidates[rank];
    const cost = (totals[other] + task.prices[other]) * (1 + 1e-11);
    if (cost >= least || counts[other] < size || isOpen[other] || capacities[other] < needed) continue;
    least = cost;
    chosen = other;
  }
  if (chosen === NONE) return false;
  toggle(chosen);
  while (heads[site] !== NONE) shift(heads[site], optionAt(heads[site], chosen));
  toggle(site);
  return true;
}
