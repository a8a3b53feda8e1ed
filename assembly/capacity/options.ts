// Each client's options: the open sites of its list, and `nowhere`, cheapest first.
import { listAt } from '../list';
import { clientCount, columnClients, columnCosts, columnStarts, filled, nowhere, spend, task, width } from './task';

export let optionSites = listAt<i32>(0);
export let optionCosts = listAt<f64>(0);
/** A client's options lie from `firstOption(client)` to `optionEnds[client]`. */
export let optionEnds = listAt<i32>(0);

export function firstOption(client: i32): i32 {
  return client * (width + 1);
}

export function prepareOptions(): void {
  optionSites = filled<i32>(firstOption(clientCount), nowhere);
  optionCosts = filled<f64>(firstOption(clientCount), 0);
  optionEnds = filled<i32>(clientCount, 0);
  for (let client = 0; client < clientCount; client++) {
    optionCosts[firstOption(client)] = task.fallbacks[client];
    optionEnds[client] = firstOption(client) + 1;
  }
}

export function offerSite(site: i32): void {
  const end = columnStarts[site + 1];
  for (let entry = columnStarts[site]; entry < end; entry++) {
    const client = columnClients[entry];
    const cost = columnCosts[entry];
    const first = firstOption(client);
    let place = optionEnds[client];
    optionEnds[client] = place + 1;
    for (; place > first && optionCosts[place - 1] >= cost; place--) {
      optionSites[place] = optionSites[place - 1];
      optionCosts[place] = optionCosts[place - 1];
    }
    optionSites[place] = site;
    optionCosts[place] = cost;
  }
  spend(4 * (end - columnStarts[site]));
}

export function withdrawSite(site: i32): void {
  const end = columnStarts[site + 1];
  for (let entry = columnStarts[site]; entry < end; entry++) {
    const client = columnClients[entry];
    let place = optionEnds[client] - 1;
    optionEnds[client] = place;
    let carriedSite = optionSites[place];
    let carriedCost = optionCosts[place];
    while (carriedSite !== site) {
      const nextSite = optionSites[--place];
      const nextCost = optionCosts[place];
      optionSites[place] = carriedSite;
      optionCosts[place] = carriedCost;
      carriedSite = nextSite;
      carriedCost = nextCost;
    }
  }
  spend(4 * (end - columnStarts[site]));
}

/** The place of `site` among the client's options, or the end of them if it is none. */
export function optionAt(client: i32, site: i32): i32 {
  const end = optionEnds[client];
  let option = firstOption(client);
  while (option < end && optionSites[option] !== site) option++;
  return option;
}
