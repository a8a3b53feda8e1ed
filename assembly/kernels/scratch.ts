import { List, listAt } from '../list';

let next: usize = 0;

export function beginScratch(address: usize): void {
  next = address;
}

export function take<T>(count: i32): List<T> {
  const list = listAt<T>(next);
  next += (<usize>count * sizeof<T>() + 63) & ~63;
  return list;
}
