// Each centre's nearest centres, among which its rows choose.
import { List } from '../list';
import { beginScratch, take } from '../kernels/scratch';
import { beginProducts, LANES, score, scoresOf, stage } from './panels';
import { Training } from './training';

/** The best so far, the farthest on top. An entry has the score in its high half and the centre in its low. */
let heap!: List<i64>;

/** An item is `LANES` centres. Each gets a list of `length`: itself, then the others from the nearest on. */
export function listNeighbours(
  scratch: usize,
  first: i32,
  end: i32,
  training: Training,
  lists: List<i32>,
  length: i32,
): f64 {
  const codes = training.centreCodes;
  const count = training.centres.count;
  beginScratch(scratch);
  beginProducts(codes, count);
  heap = take<i64>(length);
  for (let start = first * LANES; start < end * LANES; start += LANES) {
    const lanes = min(LANES, count - start);
    for (let lane = 0; lane < lanes; lane++) stage(lane, codes, start + lane);
    score(lanes, training.panels, codes);
    for (let lane = 0; lane < lanes; lane++) {
      const scores = scoresOf(lane);
      scores[start + lane] = i32.MIN_VALUE;
      selectLeast(scores, count, lists.from((start + lane) * length), length);
    }
  }
  return <f64>(end - first) * LANES * count * codes.dimensions;
}

function selectLeast(scores: List<i32>, count: i32, list: List<i32>, length: i32): void {
  for (let i = 0; i < length; i++) heap[i] = ((<i64>scores[i]) << 32) | i;
  for (let i = (length >> 1) - 1; i >= 0; i--) sink(i, heap[i], length);
  for (let centre = length, worst = <i32>(heap[0] >> 32); centre < count; centre++) {
    if (scores[centre] >= worst) continue;
    sink(0, ((<i64>scores[centre]) << 32) | centre, length);
    worst = <i32>(heap[0] >> 32);
  }
  for (let size = length - 1; size >= 0; size--) {
    list[size] = <i32>heap[0];
    sink(0, heap[size], size);
  }
}

function sink(place: i32, entry: i64, size: i32): void {
  for (let child = 2 * place + 1; child < size; child = 2 * place + 1) {
    child += i32(child + 1 < size) & i32(heap[child + 1] > heap[child]);
    if (heap[child] <= entry) break;
    heap[place] = heap[child];
    place = child;
  }
  heap[place] = entry;
}
