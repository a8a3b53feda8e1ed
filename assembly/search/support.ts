import { List, listAt } from '../list';

/** Effort spent, in rough vector operations. Unlike a clock, it gives the same search on every machine. */
export let work: f64 = 0;
/** Client-place-coordinate products, for the statistics. */
let products: f64 = 0;
let state: u64 = 0;

export function restart(seed: u32): void {
  work = 0;
  products = 0;
  state = seed;
}

export function spend(operations: i32): void {
  work += operations;
}

export function workSpent(): f64 {
  return work;
}

export function countProducts(count: i32): void {
  products += count;
}

export function productCount(): f64 {
  return products;
}

/** SplitMix64, strictly between 0 and 1. */
export function uniform(): f64 {
  state += ((<u64>0x9e3779b9) << 32) | 0x7f4a7c15;
  let bits = (state ^ (state >> 30)) * (((<u64>0xbf58476d) << 32) | 0x1ce4e5b9);
  bits = (bits ^ (bits >> 27)) * (((<u64>0x94d049bb) << 32) | 0x133111eb);
  return (<f64>(<u32>(bits >> 32)) + 0.5) / 4294967296;
}

export function below(end: i32): i32 {
  return <i32>(uniform() * end);
}

export function allocate<T>(count: i32): List<T> {
  return listAt<T>((heap.alloc(<usize>count * sizeof<T>() + 64) + 63) & ~63);
}

export function filled<T>(count: i32, value: T): List<T> {
  const list = allocate<T>(count);
  for (let i = 0; i < count; i++) list[i] = value;
  return list;
}

export function copy<T>(target: List<T>, source: List<T>, count: i32): void {
  const bytes = <usize>count * sizeof<T>();
  let done: usize = 0;
  for (; done + 16 <= bytes; done += 16) v128.store(target.at(0) + done, v128.load(source.at(0) + done));
  for (; done < bytes; done += 4) store<u32>(target.at(0) + done, load<u32>(source.at(0) + done));
}

export function total(lanes: v128): f64 {
  const halves = f32x4.add(lanes, f32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  return <f64>f32x4.extract_lane(halves, 0) + <f64>f32x4.extract_lane(halves, 1);
}

/** Keeps the `limit` items with the least keys, sorted. */
@unmanaged
export class Shortlist {
  items: List<i32> = allocate<i32>(64);
  keys: List<f64> = allocate<f64>(64);
  count: i32 = 0;
  limit: i32 = 0;

  clear(limit: i32): void {
    this.count = 0;
    this.limit = limit;
  }

  offer(item: i32, key: f64): void {
    if (this.count === this.limit && key >= this.keys[this.count - 1]) return;
    let place = this.count < this.limit ? this.count++ : this.count - 1;
    for (; place > 0 && this.keys[place - 1] > key; place--) {
      this.items[place] = this.items[place - 1];
      this.keys[place] = this.keys[place - 1];
    }
    this.items[place] = item;
    this.keys[place] = key;
  }
}
