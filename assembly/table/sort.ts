// Turns rows of costs into lists, by a radix sort on the costs' bits.
import { beginScratch, take } from '../kernels/scratch';
import { List } from '../list';
import { Lists } from './lists';

/** Rows up to this length are sorted by insertion, as each pass of a radix sort walks 256 counters. */
const SHORT_ROW = 64;

/** No row is longer than `longest`. Entries that are not under the client's fallback are dropped. */
export function sortLists(
  scratch: usize,
  first: i32,
  end: i32,
  lists: Lists,
  fallbacks: List<f64>,
  longest: i32,
): void {
  beginScratch(scratch);
  const keys = take<u64>(longest);
  const sites = take<i32>(longest);
  const starts = take<i32>(256);
  let order = take<u16>(longest);
  let spare = take<u16>(longest);
  for (let client = first; client < end; client++) {
    let length = 0;
    let someBits: u64 = 0;
    let commonBits: u64 = ~0;
    for (let place = 0, given = lists.lengths[client]; place < given; place++) {
      const cost = lists.cost(client, place);
      if (cost >= fallbacks[client]) continue;
      const key = reinterpret<u64>(abs(cost));
      keys[length] = key;
      sites[length] = lists.site(client, place);
      someBits |= key;
      commonBits &= key;
      order[length] = <u16>length;
      length++;
    }
    if (length <= SHORT_ROW) sortByInsertion(keys, length, order);
    // Only the bits that differ need a pass. Whole numbers have few.
    for (let differing = someBits & ~commonBits; length > SHORT_ROW && differing !== 0;) {
      const shift = ctz(differing);
      differing &= ~((<u64>255) << shift);
      sortByDigit(keys, shift, length, order, spare, starts);
      const sorted = spare;
      spare = order;
      order = sorted;
    }
    for (let rank = 0; rank < length; rank++) {
      lists.put(client, rank, sites[order[rank]], reinterpret<f64>(keys[order[rank]]));
    }
    lists.lengths[client] = length;
  }
}

function sortByInsertion(keys: List<u64>, length: i32, order: List<u16>): void {
  for (let next = 1; next < length; next++) {
    let rank = next;
    for (; rank > 0 && keys[order[rank - 1]] > keys[next]; rank--) order[rank] = order[rank - 1];
    order[rank] = <u16>next;
  }
}

function sortByDigit(
  keys: List<u64>,
  shift: u64,
  length: i32,
  from: List<u16>,
  to: List<u16>,
  starts: List<i32>,
): void {
  memory.fill(starts.at(0), 0, 1024);
  for (let i = 0; i < length; i++) starts[(<i32>(keys[from[i]] >> shift)) & 255] += 1;
  for (let digit = 0, total = 0; digit < 256; digit++) {
    const count = starts[digit];
    starts[digit] = total;
    total += count;
  }
  for (let i = 0; i < length; i++) {
    const digit = (<i32>(keys[from[i]] >> shift)) & 255;
    to[starts[digit]] = from[i];
    starts[digit] += 1;
  }
}
