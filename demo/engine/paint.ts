// A solution's part of the scene: colours for the points, markers, and what is drawn over them.
import { spreadColours } from '../../src/io/map/colours.js';
import { MOST_SPOKES } from '../../src/io/map/symbols.js';
import { selectRows } from '../../src/problem/points.js';
import { STRIDE, type Annotations, type Paint } from '../scene.js';
import { indicesWithout } from './question.js';
import type { Solved } from './solved.js';
import { tagsOf } from './tags.js';

export type ColourBy = 'facility' | 'part';

/** The page's own thread draws the symbols, so there are at most this many of each kind. */
const MOST_SYMBOLS = 2000;

export function paintOf(solved: Solved, by: ColourBy): Paint {
  const { markers, picture } = solved;
  const { labels, parts, count } = solved.solution;
  const annotations = annotationsOf(solved);
  if (by === 'facility' || !parts)
    return { tags: tagsOf(labels, markers.colours, picture.order), markers: structuredClone(markers), annotations };

  // For choosing colours, a part lies where one of its points' facilities does.
  const places = new Float32Array(STRIDE * (1 + parts.reduce((most, part) => Math.max(most, part))));
  const partOf = new Uint32Array(count);
  parts.forEach((part, point) => {
    if (labels[point] >= count) return;
    partOf[labels[point]] = part;
    for (let axis = 0; axis < 3; axis++) places[STRIDE * part + axis] = markers.points[STRIDE * labels[point] + axis];
  });
  const colours = spreadColours(places, STRIDE);
  return {
    tags: tagsOf(parts, colours, picture.order),
    markers: { points: markers.points.slice(), colours: partOf.map((part) => colours[part]) },
    annotations,
  };
}

function annotationsOf(solved: Solved): Annotations {
  const { picture, posed, context } = solved;
  const { count, labels, sites = [] } = solved.solution;
  const { points, names } = posed.question.dataset;
  const isFlat = picture.shape !== 'space';
  // In space the plain markers fade behind the points, which shows depth. Names are worth more than that.
  const marksAll = count <= MOST_SYMBOLS && (isFlat || names !== undefined);
  const busiestFirst = solved.sorted({ key: 'load', descending: true });
  const marked = marksAll ? busiestFirst : busiestFirst.filter((facility) => facility < posed.fixed.length);
  const unserved = picture.order.filter((point) => labels[point] >= count).subarray(0, MOST_SYMBOLS);
  const { candidates } = context;
  return {
    symbols: marked.slice(0, MOST_SYMBOLS).map((facility) => solved.describe(facility)),
    greatestLoad: count > 0 ? solved.describe(busiestFirst[0]).load : 0,
    candidates: candidates
      ? picture.place(selectRows(candidates, thinned(indicesWithout(candidates, sites))))
      : new Float32Array(),
    unserved: picture.place(selectRows(points, unserved)),
    spokes: isFlat && labels.length <= MOST_SPOKES ? picture.order.map((point) => labels[point]) : undefined,
  };
}

function thinned(indices: Uint32Array): Uint32Array {
  const stride = Math.ceil(indices.length / MOST_SYMBOLS);
  return indices.filter((_, i) => i % stride === 0);
}
