import { createRequire } from 'node:module';
import { describe, expect, test } from 'vitest';
import { drawSolution, samplePoints } from '../../src/io/index.ts';
import { guessWidth, placeLabels } from '../../src/io/map/labels.ts';
import { Random } from '../../src/problem/random.ts';

const atlas = (scale) => createRequire(import.meta.url)(`world-atlas/countries-${scale}.json`);
const matrix = (rows) => ({ data: Float64Array.from(rows.flat()), dimensions: rows[0].length });
const UNSERVED = 2 ** 32 - 1;

const PLACES = {
  Berlin: [52.52, 13.405],
  Hamburg: [53.551, 9.994],
  Munich: [48.137, 11.575],
  Köln: [50.938, 6.96],
  'North Sea': [54.5, 6.5],
  Suva: [-18.14, 178.44],
  Apia: [-13.83, -171.76],
  Lima: [-12.05, -77.04],
  Malé: [4.17, 73.51],
  'Indian Ocean': [2, 70],
};

/** A map on which each of the places is a client and a facility. */
function mapOf(names, context = {}) {
  const points = matrix(names.map((name) => PLACES[name] ?? name));
  const labels = Uint32Array.from(names.keys());
  const solution = { count: names.length, facilities: points, labels, distances: new Float64Array(names.length) };
  const rowNames = { column: 'name', at: (row) => String(names[row]) };
  return drawSolution(points, solution, { metric: 'haversine', names: rowNames, atlas, ...context });
}

const group = (svg, id) => new RegExp(`<g id="${id}".*?\\n</g>`, 's').exec(svg)?.[0] ?? '';

function disc(svg, name) {
  const [left, y, radius] = new RegExp(`d="M(\\S+) (\\S+)a(\\S+) [^>]*><title>${name}<`).exec(svg).slice(1).map(Number);
  return { x: left + radius, y, radius };
}

/** By counting the edges that a ray crosses. */
function isOnLand(svg, { x, y }) {
  let inside = false;
  for (const ring of /class="land"[^>]* d="([^"]*)"/.exec(svg)[1].match(/[^MZ]+/g) ?? []) {
    const corners = ring.match(/\S+ \S+/g).map((pair) => pair.split(' ').map(Number));
    corners.forEach(([x1, y1], i) => {
      const [x2, y2] = corners.at(i - 1);
      if (y1 > y !== y2 > y && x < x1 + ((y - y1) / (y2 - y1)) * (x2 - x1)) inside = !inside;
    });
  }
  return inside;
}

describe('a map', () => {
  const germany = mapOf(['Berlin', 'Hamburg', 'Munich', 'Köln', 'North Sea']);

  test('has north up, towns on land and the sea wet', () => {
    const [berlin, munich, cologne] = ['Berlin', 'Munich', 'Köln'].map((name) => disc(germany, name));
    expect([berlin.y < munich.y, cologne.x < berlin.x]).toEqual([true, true]);
    const dry = [berlin, munich, cologne, disc(germany, 'North Sea')].map((place) => isOnLand(germany, place));
    expect(dry).toEqual([true, true, true, false]);
    expect(germany).toContain('Natural Earth');
  });

  test('has a scale that measures the 504 km from Berlin to Munich', () => {
    const [, pixels, km] = /V0H([\d.]+)V-5"\/>\n<text[^>]*>(\d+) km/.exec(germany);
    const [berlin, munich] = ['Berlin', 'Munich'].map((name) => disc(germany, name));
    expect((Math.hypot(berlin.x - munich.x, berlin.y - munich.y) * km) / pixels).toBeCloseTo(504, -1);
  });

  test('has no size of its own, so it fills its window', () => {
    expect(/^<svg[^>]*>/.exec(germany)[0]).toMatch(/^(?!.* (width|height)=).*viewBox="0 0 \d+ \d+"/);
  });

  test('is not torn at the date line', () => {
    const svg = mapOf(['Suva', 'Apia']);
    expect(disc(svg, 'Suva').x).toBeLessThan(disc(svg, 'Apia').x);
    expect(svg).toContain('Equal-area projection');
  });

  test('is not flooded with land by an islet that the finest atlas has inside out', () => {
    const svg = mapOf(['Malé', 'Indian Ocean']);
    expect(isOnLand(svg, disc(svg, 'Indian Ocean'))).toBe(false);
  });

  test.each([
    ['the world', ['Berlin', 'Lima', 'Suva'], ['110m']],
    ['a continent', ['Berlin', [40, -4]], ['50m']],
    ['a country', ['Berlin', 'Hamburg'], ['10m']],
    ['one place', ['Berlin'], []],
    ['a pole', [[90, 0]], []],
    ['the Arctic', [0, 120, 240].map((longitude) => [75, longitude]), ['50m']],
    ['antipodes', [0, 180].map((longitude) => [0, longitude]), ['110m']],
  ])('of %s is finite, and loads only the atlas that it needs', (_, names, scales) => {
    const asked = [];
    const svg = mapOf(names, { atlas: (scale) => asked.push(scale) && atlas(scale) });
    expect(asked).toEqual(scales);
    expect(svg).not.toMatch(/NaN|Infinity|undefined|null/);
  });
});

describe('a picture', () => {
  const points = matrix([0, 1, 10, 20, 30].map((x) => [x, x % 7]));
  const solution = {
    count: 3,
    facilities: matrix([0, 10, 20].map((x) => [x, x % 7])),
    sites: Int32Array.of(-1, 0, 2),
    labels: Uint32Array.of(0, 0, 1, 2, UNSERVED),
    distances: Float64Array.of(0, 1.4, 0, 0, Infinity),
  };
  const context = {
    weights: Float64Array.of(1, 1, 16, 4, 1),
    candidates: matrix([10, 15, 20].map((x) => [x, x % 7])),
    siteName: (site) => `Plot ${site}`,
    existing: { count: 1, name: () => 'Old' },
  };

  test('tells existing, new, candidate and unserved places apart', () => {
    const svg = drawSolution(points, solution, context);
    expect(group(svg, 'facilities').match(/(?<=class=")(new|existing)|(?<=<title>)[^<]+/g)).toEqual(
      'new,Plot 0,new,Plot 2,existing,Old'.split(','),
    );
    const strokes = (id) => new RegExp(`id="${id}"[^>]* d="([^"]*)`).exec(svg)[1].match(/M/g).length;
    expect([strokes('candidate'), strokes('unserved'), group(svg, 'spokes').match(/L/g).length]).toEqual([1, 2, 4]);
    expect(group(svg, 'legend')).toMatch(/New facility.*Existing facility.*candidate.*Client.*Unserved.*Load/s);
    expect(svg).toContain('greatest 1.4; 1 unserved');
  });

  test('gives a facility an area in proportion to its load', () => {
    const svg = drawSolution(points, solution, context);
    expect(disc(svg, 'Plot 0').radius / disc(svg, 'Plot 2').radius).toBeCloseTo(2, 1);
  });

  test('keeps markup in any name as text', () => {
    const markup = '</text><b x="&">\0\ud800';
    const hostile = { siteName: () => markup, columns: [markup, 'y'], loadName: markup, source: markup };
    const svg = drawSolution(points, solution, { ...context, ...hostile });
    expect(svg).not.toMatch(/<b |&(?!#\d+;)/);
    expect([svg.includes('\0'), svg.isWellFormed()]).toEqual([false, true]);
    expect(group(svg, 'names')).toContain('&#60;/text&#62;&#60;b x=&#34;&#38;&#34;&#62;');
  });

  test.each([
    [1, 3, false],
    [2, 3, true],
    [2, 3000, false],
    [3, 3, false],
    [40, 3, false],
  ])('in %i dimensions has a dot for each of %i points; lines: %s', (dimensions, count, lines) => {
    const labels = Uint32Array.from({ length: count }, (_, i) => i % 2);
    const facilities = samplePoints({ count: 2, dimensions });
    const svg = drawSolution(samplePoints({ count, dimensions }), {
      count: 2,
      facilities,
      labels,
      distances: new Float64Array(count),
    });
    expect(svg.match(/M[\d.]+ [\d.]+h0/g)).toHaveLength(count);
    expect(group(svg, 'facilities').match(/<path/g)).toHaveLength(2);
    expect(svg.includes('id="spokes"')).toBe(lines);
  });
});

test.each([1, 2, 3])('names stay in the frame and clear of each other (seed %i)', (seed) => {
  const random = new Random(seed);
  const marks = Array.from({ length: 80 }, () => ({
    at: [500 * random.uniform(), 400 * random.uniform()],
    radius: 2 + random.below(8),
    name: 'm'.repeat(1 + random.below(50)),
  }));
  const boxes = placeLabels(marks, { left: 0, top: 0, right: 500, bottom: 400 }).map(({ text, at, anchor }) => {
    const left = at[0] - (guessWidth(text) * ['start', 'middle', 'end'].indexOf(anchor)) / 2;
    return { left, right: left + guessWidth(text), y: at[1] };
  });
  expect(boxes.length).toBeGreaterThan(10);
  for (const [i, box] of boxes.entries()) {
    expect(box.left >= 0 && box.right <= 500 && box.y >= 10 && box.y <= 400).toBe(true);
    const touches = (other) => other.left < box.right && box.left < other.right && Math.abs(other.y - box.y) < 12;
    expect(boxes.slice(0, i).filter(touches)).toEqual([]);
  }
});
