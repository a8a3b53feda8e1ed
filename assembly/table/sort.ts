// Turns rows of costs into lists, by a radix sort on the costs' bits.
import { beginScratch, take } from '../kernels/scratch';
import { List } from '../list';
import { Lists } from './lists';

/** Each row holds a cost for every site, in the sites' order. Those that are not under the client's fallback are dropped. */
export function sortLists(scratch: usize, first: i32, end: i32, lists: Lists, fallbacks: List<f64>): void {
  const siteCount = lists.siteCount;
  beginScratch(scratch);
  const keys = take<u64>(siteCount);
  const starts = take<i32>(256);
  let order = take<u16>(siteCount);
  let spare = take<u16>(siteCount);
  for (let client = first; client < end; client++) {
    let length = 0;
    let someBits: u64 = 0;
    let commonBits: u64 = ~0;
    for (let site = 0; site < siteCount; site++) {
      const cost = lists.cost(client * siteCount + site);
      if (cost >= fallbacks[client]) continue;
      const key = reinterpret<u64>(abs(cost));
      keys[site] = key;
      someBits |= key;
      commonBits &= key;
      order[length++] = <u16>site;
    }
    // Only the bits that differ need a pass. Whole numbers have few.
    for (let differing = someBits & ~commonBits; differing !== 0;) {
      const shift = ctz(differing);
      differing &= ~((<u64>255) << shift);
      sortByDigit(keys, shift, length, order, spare, starts);
      const sorted = spare;
      spare = order;
      order = sorted;
    }
    for (let rank = 0; rank < length; rank++) lists.put(client, rank, order[rank], reinterpret<f64>(keys[order[rank]]));
    lists.lengths[client] = length;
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
