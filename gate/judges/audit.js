// Checks every field of a solution against the true distances. It gives the faults, each `{ kind, detail }`.
import { isDeepStrictEqual } from 'node:util';
import { range, sum } from '../../test/support/plain.js';
import { modelOf } from './model.js';
import { rowAt, rowCount } from './space.js';

const UNSERVED = 2 ** 32 - 1;
const ROUNDING = 1e-9;
/** Beyond this many products, nearness is checked for evenly spaced clients only. */
const MOST_PRODUCTS = 3e8;

const differs = (a, b, slack = 0) => a !== b && !(Math.abs(a - b) <= ROUNDING * Math.min(a, b) + slack);

/** A solution's facilities as places, the existing ones first. */
export function placesOf({ call }, { space }, { count, sites, facilities }) {
  if (call !== 'solve') return Array.from(sites, space.placeOf);
  return range(count, (at) => (sites?.[at] >= 0 ? sites[at] : space.embed(rowAt(facilities, at))));
}

function* checkFacilities({ call, options }, { space, standing, k }, solution, places) {
  const { count, sites, facilities, labels } = solution;
  if (count !== (k ?? count)) yield ['count', `${count} facilities, not ${k}`];
  if (places.length !== count || (facilities && rowCount(facilities) !== count))
    yield ['count', 'lists of other lengths'];
  if (labels.length !== space.clients) yield ['label', `${labels.length} labels for ${space.clients} clients`];
  const givenAt = (at) => (call === 'solve' ? Array.from(rowAt(facilities, at)) : sites[at]);
  if (!isDeepStrictEqual(range(standing.length, givenAt), options.existing ?? []))
    yield ['facility', 'the existing facilities are not listed first, as they were given'];
  if (options.keepParts && solution.parts?.length !== space.clients) yield ['parts', 'no part for each client'];
  if (space.median) return;
  const indexed = places.filter((place) => typeof place === 'number');
  if (new Set(indexed).size < indexed.length) yield ['facility', 'a site is opened twice'];
  for (let at = standing.length; at < count; at++)
    if (!(places[at] >= 0) || !isDeepStrictEqual(givenAt(at), space.given(places[at])))
      yield ['facility', `facility ${at} is not at a site`];
}

function* checkService(model, solution, places) {
  const { space, standing, weightOf, penalty, maxDistance } = model;
  const loads = places.map(() => 0);
  const totals = { connectionCost: 0, penaltyCost: 0, unserved: 0 };
  for (const client of model.clients) {
    const label = solution.labels[client];
    if (label !== UNSERVED && !(label < places.length))
      return yield ['label', `client ${client} has the label ${label}`];
    const distance = label === UNSERVED ? Infinity : space.distance(client, places[label]);
    if (differs(distance, solution.distances[client], space.slack))
      yield ['distance', `client ${client} is ${distance} away, not ${solution.distances[client]}`];
    if (label === UNSERVED) {
      if (penalty === Infinity) yield ['broken limit', `client ${client} is unserved without a penalty`];
      totals.penaltyCost += weightOf(client) * penalty;
      totals.unserved++;
      continue;
    }
    if (distance === Infinity || distance > maxDistance * (1 + ROUNDING) + space.slack)
      yield ['broken limit', `client ${client} is served from ${distance} away`];
    totals.connectionCost += weightOf(client) * distance;
    loads[label] += model.demandOf(client);
  }

  const used = new Set(solution.labels);
  for (const [at, load] of loads.entries()) {
    const capacity = model.capacityOf(places[at], at);
    if (load > capacity * (1 + ROUNDING))
      yield ['broken limit', `facility ${at} serves ${load} of at most ${capacity}`];
    if (differs(load, solution.loads[at])) yield ['load', `facility ${at} serves ${load}, not ${solution.loads[at]}`];
    if (model.k === undefined && at >= standing.length && !used.has(at)) yield ['idle', `facility ${at} serves nobody`];
  }
  totals.cost = totals.connectionCost + totals.penaltyCost + sum(places.slice(standing.length).map(model.priceOf));
  for (const [name, total] of Object.entries(totals))
    if (differs(total, solution[name], costSlack(model)))
      yield ['misreported', `${name} is ${total}, not ${solution[name]}`];
}

/** Where every client's cheapest choice fits the capacities, each must have it. */
function* checkNearness({ input, options }, model, { labels, distances }, places) {
  const { space, clients, charge, penalty } = model;
  const products = clients.length * places.length * (input.dimensions ?? 1);
  const stride = options.capacity === undefined ? 1 + Math.floor(products / MOST_PRODUCTS) : 1;
  const room = places.map(model.capacityOf);
  let fault;
  for (let at = 0; at < clients.length; at += stride) {
    const client = clients[at];
    const lengths = places.map((place) => space.distance(client, place));
    const nearest = lengths.reduce((a, b) => Math.min(a, b), Infinity);
    const least = charge(nearest * (1 + ROUNDING) + space.slack);
    if (least < penalty) room[lengths.indexOf(nearest)] -= model.demandOf(client);
    const paid = labels[client] === UNSERVED ? penalty : distances[client];
    // Under a limit, the label of a client without weight is free, as it changes no cost.
    const isFree = model.weightOf(client) === 0 && (options.capacity !== undefined || penalty < Infinity);
    if (paid > least && !isFree) fault ??= `client ${client} pays ${paid}, and could pay ${charge(nearest)}`;
  }
  if (fault && room.every((left) => left >= 0)) yield ['not nearest', fault];
}

function* checkBound({ options }, { lowerBound, cost }) {
  if (options.certify && !(lowerBound >= 0 && lowerBound <= cost * (1 + ROUNDING)))
    yield ['false bound', `the bound is ${lowerBound} at a cost of ${cost}`];
}

/** How far the rounding of distances may move a cost. */
export const costSlack = ({ space, clients, weightOf }) => space.slack && space.slack * sum(clients.map(weightOf));

export function audit(problem, solution) {
  const model = modelOf(problem);
  const places = placesOf(problem, model, solution);
  const checks = [
    checkFacilities(problem, model, solution, places),
    checkService(model, solution, places),
    checkNearness(problem, model, solution, places),
    checkBound(problem, solution),
  ];
  // Later checks rely on earlier ones, so the first fault ends the audit.
  for (const check of checks) for (const [kind, detail] of check) return [{ kind, detail }];
  return [];
}
