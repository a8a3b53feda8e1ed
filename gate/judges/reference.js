// A plain solver to compare with: greedy seeding, then swaps and median steps. It ignores capacities.
import { range, sum } from '../../test/support/plain.js';

/** Beyond this many clients × facilities, it takes longer than the gate can afford. */
export const MOST_REFERENCE_PAIRS = 1.5e6;
const SEEDING_TRIES = 3;
const ROUNDS = 3;
const EXTRA_SWAPS = 40;

/** Open facilities, each with what every client would pay there, and each client's best two. */
class Layout {
  constructor(model, opened) {
    const { space, clients, standing, penalty, weightOf } = model;
    this.model = model;
    // A client out of reach pays a fine that outweighs any distance and price.
    const reach = space.column(0).reduce((most, length) => (length < Infinity ? Math.max(most, length) : most), 0);
    const fine = 1000 * (reach * sum(clients.map(weightOf)) + model.priceOf(0)) || 1;
    const losses = Float64Array.from(clients, (client) => (penalty < Infinity ? penalty * weightOf(client) : fine));
    this.nowhere = { losses, isFixed: true };
    this.open = [...standing.map((place) => ({ ...this.offer(place), isFixed: true })), ...opened.map(this.offer)];
    this.first = [];
    this.second = [];
    clients.forEach((_client, at) => this.rank(at));
  }

  lossOf(at, place) {
    const { space, clients, charge, weightOf } = this.model;
    const each = charge(space.distance(clients[at], place));
    return each < Infinity ? weightOf(clients[at]) * each : this.nowhere.losses[at];
  }

  offer = (place) => {
    const losses = new Float64Array(this.model.clients.length);
    for (let at = 0; at < losses.length; at++) losses[at] = this.lossOf(at, place);
    return { place, losses, price: this.model.priceOf(place), isFixed: false, missed: 0 };
  };

  rank(at) {
    this.first[at] = this.second[at] = this.nowhere;
    for (const facility of this.open) this.consider(at, facility);
  }

  consider(at, facility) {
    if (facility.losses[at] >= this.second[at].losses[at]) return;
    const isFirst = facility.losses[at] < this.first[at].losses[at];
    this.second[at] = isFirst ? this.first[at] : facility;
    if (isFirst) this.first[at] = facility;
  }

  /** Either may be absent. */
  exchange(opening, closing) {
    this.open = [...this.open, opening].filter((facility) => facility && facility !== closing);
    for (let at = 0; at < this.first.length; at++) {
      if (this.first[at] === closing || this.second[at] === closing) this.rank(at);
      else if (opening) this.consider(at, opening);
    }
  }

  /** What `opening` gains, and the facility that is then missed least, with what closing that one loses. */
  weigh(opening = { losses: this.nowhere.losses, price: 0 }) {
    let gain = -opening.price;
    for (const facility of this.open) facility.missed = -facility.price;
    this.first.forEach((facility, at) => {
      const now = facility.losses[at];
      if (opening.losses[at] < now) gain += now - opening.losses[at];
      else if (!facility.isFixed) facility.missed += Math.min(opening.losses[at], this.second[at].losses[at]) - now;
    });
    const closing = this.movable.reduce((a, b) => (b.missed < a.missed ? b : a), { missed: Infinity });
    return { opening, gain, closing, loss: closing.missed };
  }

  /** A closed site near a client, who is drawn by what it pays. */
  draw(random) {
    const { space, clients } = this.model;
    const at = random.byShare(this.first.map((facility, client) => facility.losses[client]));
    let site = at < 0 || random.chance(0.2) ? random.below(space.sites) : space.siteFor(clients[at], random);
    const taken = new Set(this.open.map(({ place }) => place));
    if (taken.size >= space.sites) return undefined;
    while (taken.has(site)) site = random.below(space.sites);
    return this.weigh(this.offer(site));
  }

  get movable() {
    return this.open.filter(({ isFixed }) => !isFixed);
  }
}

function seed(layout, random) {
  const { k } = layout.model;
  while (layout.open.length < (k ?? Infinity)) {
    const [best] = range(SEEDING_TRIES, () => layout.draw(random)).sort((a, b) => b.gain - a.gain);
    if (!best || (k === undefined && best.gain <= 0)) return;
    layout.exchange(best.opening);
  }
}

function swap(layout, random) {
  const isPriced = layout.model.k === undefined;
  for (let tries = layout.open.length + EXTRA_SWAPS; tries > 0; tries--) {
    const move = layout.draw(random);
    if (!move) break;
    if (isPriced && move.gain > 0 && move.loss > 0) layout.exchange(move.opening);
    else if (move.gain > move.loss) layout.exchange(move.opening, move.closing);
  }
  for (let move = layout.weigh(); isPriced && move.loss <= 0; move = layout.weigh())
    layout.exchange(undefined, move.closing);
}

function moveToMedians(layout) {
  const { space, clients, weightOf } = layout.model;
  if (!space.median) return;
  for (const facility of layout.movable) {
    const members = range(clients.length).filter((at) => layout.first[at] === facility);
    if (members.length === 0) continue;
    const place = space.median(members, weightOf, facility.place);
    const gain = sum(members.map((at) => facility.losses[at] - layout.lossOf(at, place)));
    if (gain > 0) layout.exchange(layout.offer(place), facility);
  }
}

const placesOf = (layout) => layout.movable.map(({ place }) => place);

export function referenceLayout(model, random) {
  const layout = new Layout(model, []);
  seed(layout, random);
  for (let round = 0; round < ROUNDS; round++) {
    swap(layout, random);
    moveToMedians(layout);
  }
  return placesOf(layout);
}

/** The same facilities, each at the median of its clients where facilities are free. */
export function atMedians(model, opened) {
  if (!model.space.median) return opened;
  const layout = new Layout(model, opened);
  moveToMedians(layout);
  return placesOf(layout);
}

/** The same facilities, with the least missed closed and good ones opened until there are k. */
export function withCount(model, opened, random) {
  const layout = new Layout(model, opened);
  while (layout.open.length > model.k) layout.exchange(undefined, layout.weigh().closing);
  if (model.k !== undefined) seed(layout, random);
  return placesOf(layout);
}
