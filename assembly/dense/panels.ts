// The matrix product behind every dense pass: a few rows against panels of four centres.
import { List, roundUp } from '../list';
import { beginScratch, take } from '../kernels/scratch';
import { Codes } from './codes';
import { beginNarrowing, bytesPerRow, CENTRE_OFFSET, narrow } from './bytes';

/** The rows that are scored together, so that each panel is read once for all. */
export const LANES = 8;

/**
 * Centres in fours, interleaved vector by vector. The last is repeated to fill its panel. The host writes this order.
 */
@unmanaged
export class Panels {
  data: usize;
  sizes: List<i32>;
  /** The centre at each place. */
  ids: List<i32>;
  count: i32;

  @inline
  get room(): i32 {
    return roundUp(this.count, 4);
  }
}

/** The staged rows, in pairs that are interleaved like panels. */
let pairs: usize = 0;
/** For rows of bytes: what cancels the centres' offset, by lane. */
let firstSums!: List<v128>;
let scores!: List<i32>;
let scoresPerLane = 0;

/** Takes the scratch space for products with up to `most` centres. */
export function beginProducts(codes: Codes, most: i32): void {
  pairs = take<i16>(LANES * codes.padded).at(0);
  firstSums = take<v128>(LANES);
  scoresPerLane = roundUp(most, 4);
  scores = take<i32>(LANES * scoresPerLane);
}

export function takePanels(codes: Codes, most: i32): Panels {
  const panels = changetype<Panels>(take<u8>(offsetof<Panels>()));
  const room = roundUp(most, 4);
  panels.data = take<i16>(room * codes.padded).at(0);
  panels.sizes = take<i32>(room);
  panels.ids = take<i32>(room);
  return panels;
}

/** Fills the panels with the listed centres, or without a list with the first `count`. */
export function pack(panels: Panels, centres: Codes, list: List<i32>, count: i32): void {
  panels.count = count;
  const rowBytes = centres.rowBytes;
  for (let place = 0; place < panels.room; place++) {
    const id = list.given ? list[min(place, count - 1)] : min(place, count - 1);
    panels.ids[place] = id;
    panels.sizes[place] = centres.sizes[id];
    spread(panels.data + <usize>(place & ~3) * rowBytes + 16 * (place & 3), 64, centres.at(id), rowBytes);
  }
}

export function packCentres(_scratch: usize, _first: i32, _end: i32, panels: Panels, centres: Codes): void {
  pack(panels, centres, changetype<List<i32>>(0), panels.count);
}

/** As `packCentres`, in bytes. */
export function packCentreBytes(scratch: usize, _first: i32, _end: i32, panels: Panels, centres: Codes): void {
  beginScratch(scratch);
  beginNarrowing(centres);
  for (let place = 0; place < panels.room; place++) {
    const to = panels.data + <usize>((place & ~3) * bytesPerRow(centres)) + 16 * (place & 3);
    panels.sizes[place] = narrow(to, 64, centres, min(place, panels.count - 1), CENTRE_OFFSET);
  }
}

/** As `stage`, in bytes. Returns their squared length. */
export function stageBytes(lane: i32, codes: Codes, row: i32): i32 {
  const to = pairs + <usize>((lane & ~1) * bytesPerRow(codes)) + 16 * (lane & 1);
  const size = narrow(to, 32, codes, row, 0);
  let sums = i16x8.splat(0);
  for (let from = to, end = to + 2 * bytesPerRow(codes); from < end; from += 32)
    sums = i16x8.add(sums, i16x8.extadd_pairwise_i8x16_s(v128.load(from)));
  firstSums[lane] = i16x8.mul(sums, i16x8.splat(-CENTRE_OFFSET));
  return size;
}

export function stage(lane: i32, codes: Codes, row: i32): void {
  spread(pairs + <usize>(lane & ~1) * codes.rowBytes + 16 * (lane & 1), 32, codes.at(row), codes.rowBytes);
}

function spread(to: usize, step: usize, from: usize, bytes: usize): void {
  for (const end = from + bytes; from < end; from += 16, to += step) v128.store(to, v128.load(from));
}

/**
 * With the row's own size added, a score is the squared distance between two codes, or their distance in the 1-norm.
 */
export function scoresOf(lane: i32): List<i32> {
  return scores.from(lane * scoresPerLane);
}

/** Scores the first `lanes` staged rows. */
export function score(lanes: i32, panels: Panels, codes: Codes): void {
  if (codes.manhattan) scoreAll<Minima>(lanes, panels, codes.rowBytes);
  else scoreAll<Products>(lanes, panels, codes.rowBytes);
}

export function scoreBytes(lanes: i32, panels: Panels, codes: Codes): void {
  if (ASC_FEATURE_RELAXED_SIMD) scoreAll<ByteProducts>(lanes, panels, bytesPerRow(codes));
}

/** What a loop adds up. As types, these give each loop code of its own. */
type ByteProducts = i8;
type Products = i16;
type Minima = i32;

/** |x − c| is x + c − 2 min(x, c), just as (x − c)² is x² + c² − 2xc. */
function addTerm<Term>(sum: v128, row: v128, centre: v128, ones: v128): v128 {
  // Sums of bytes wrap around on the way, but end within 16 bits.
  if (sizeof<Term>() === sizeof<ByteProducts>()) return i16x8.add(sum, i16x8.relaxed_dot_i8x16_i7x16_s(row, centre));
  if (sizeof<Term>() === sizeof<Minima>()) return i32x4.add(sum, i32x4.dot_i16x8_s(i16x8.min_s(row, centre), ones));
  return i32x4.add(sum, i32x4.dot_i16x8_s(row, centre));
}

/** Two rows by four centres stay in registers. */
function scoreAll<Term>(lanes: i32, panels: Panels, rowBytes: usize): void {
  const ones = i16x8.splat(1);
  for (let place = 0, room = panels.room; place < room; place += 4) {
    const panel = panels.data + <usize>place * rowBytes;
    for (let lane = 0, pair = pairs; lane < lanes; lane += 2) {
      const inBytes = sizeof<Term>() === sizeof<ByteProducts>();
      let a0 = inBytes ? firstSums[lane] : i32x4.splat(0),
        a1 = a0,
        a2 = a0,
        a3 = a0;
      let b0 = inBytes ? firstSums[lane + 1] : i32x4.splat(0),
        b1 = b0,
        b2 = b0,
        b3 = b0;
      let from = panel;
      const end = pair + 2 * rowBytes;
      do {
        const a = v128.load(pair);
        const b = v128.load(pair, 16);
        let centre = v128.load(from);
        a0 = inline.always(addTerm<Term>(a0, a, centre, ones));
        b0 = inline.always(addTerm<Term>(b0, b, centre, ones));
        centre = v128.load(from, 16);
        a1 = inline.always(addTerm<Term>(a1, a, centre, ones));
        b1 = inline.always(addTerm<Term>(b1, b, centre, ones));
        centre = v128.load(from, 32);
        a2 = inline.always(addTerm<Term>(a2, a, centre, ones));
        b2 = inline.always(addTerm<Term>(b2, b, centre, ones));
        centre = v128.load(from, 48);
        a3 = inline.always(addTerm<Term>(a3, a, centre, ones));
        b3 = inline.always(addTerm<Term>(b3, b, centre, ones));
        from += 64;
        pair += 32;
      } while (pair < end);
      const sizes = v128.load(panels.sizes.at(place));
      inline.always(keepScores<Term>(scoresOf(lane).at(place), sizes, a0, a1, a2, a3));
      inline.always(keepScores<Term>(scoresOf(lane + 1).at(place), sizes, b0, b1, b2, b3));
    }
  }
}

/** Adds up the lanes of each of four products. */
function keepScores<Term>(to: usize, sizes: v128, a: v128, b: v128, c: v128, d: v128): void {
  if (sizeof<Term>() === sizeof<ByteProducts>()) {
    a = i32x4.extadd_pairwise_i16x8_s(a);
    b = i32x4.extadd_pairwise_i16x8_s(b);
    c = i32x4.extadd_pairwise_i16x8_s(c);
    d = i32x4.extadd_pairwise_i16x8_s(d);
  }
  const ab = i32x4.add(i32x4.shuffle(a, b, 0, 4, 1, 5), i32x4.shuffle(a, b, 2, 6, 3, 7));
  const cd = i32x4.add(i32x4.shuffle(c, d, 0, 4, 1, 5), i32x4.shuffle(c, d, 2, 6, 3, 7));
  const sums = i32x4.add(i32x4.shuffle(ab, cd, 0, 1, 4, 5), i32x4.shuffle(ab, cd, 2, 3, 6, 7));
  v128.store(to, i32x4.sub(sizes, i32x4.add(sums, sums)));
}

/** The distance, in the grid's units, for a score and the row's size. */
export function distanceOf(codes: Codes, row: i32, score: i32): f32 {
  const gauge = <f32>(score + codes.sizes[row]);
  return codes.manhattan ? gauge : sqrt(gauge);
}

/** The first place of the least value. Floats that are not negative order as their bits do. */
export function placeOfLeast(values: List<i32>, room: i32): i32 {
  let least = v128.load(values.at(0));
  for (let from = values.at(4), end = values.at(room); from < end; from += 16)
    least = i32x4.min_s(least, v128.load(from));
  least = i32x4.min_s(least, i32x4.shuffle(least, least, 2, 3, 0, 1));
  least = i32x4.min_s(least, i32x4.shuffle(least, least, 1, 0, 3, 2));
  let place = 0;
  while (!v128.any_true(i32x4.eq(least, v128.load(values.at(place))))) place += 4;
  return place + ctz(i32x4.bitmask(i32x4.eq(least, v128.load(values.at(place)))));
}
