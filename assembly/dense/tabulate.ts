import { List } from '../list';
import { Rows } from '../rows';
import { beginScratch } from '../kernels/scratch';
import { beginEncoding, Codes, encode, takeCodes } from './codes';
import { beginProducts, distanceOf, LANES, Panels, score, scoresOf, stage } from './panels';

/** Writes the distance, in the grid's units, from each row to each centre. */
export function tabulateRows(
  scratch: usize,
  first: i32,
  end: i32,
  rows: Rows,
  centres: Codes,
  panels: Panels,
  table: List<f32>,
): f64 {
  beginScratch(scratch);
  beginEncoding(centres);
  beginProducts(centres, panels.count);
  const codes = takeCodes(centres, LANES);
  for (let start = first; start < end; start += LANES) {
    const lanes = min(LANES, end - start);
    for (let lane = 0; lane < lanes; lane++) {
      encode(codes, lane, rows, start + lane);
      stage(lane, codes, lane);
    }
    score(lanes, panels, codes);
    for (let lane = 0; lane < lanes; lane++) {
      const target = table.from((start + lane) * panels.count);
      for (let place = 0; place < panels.count; place++) target[place] = distanceOf(codes, lane, scoresOf(lane)[place]);
    }
  }
  return <f64>(end - first) * panels.count * rows.dimensions;
}
