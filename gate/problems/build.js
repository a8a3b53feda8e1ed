// From a recipe to a problem: `{ call, input, options }`, with the layouts that are known to solve it.
import { range } from '../../test/support/plain.js';
import { spaceOf } from '../judges/space.js';
import { GRAPH_SHAPES } from './graphs.js';
import { addOptions } from './options.js';
import { ontoGlobe, POINT_SHAPES, sitesAmong } from './points.js';
import { randomFor } from './random.js';
import { TABLE_SHAPES } from './tables.js';

function matrixOf(rows, Type) {
  const dimensions = rows[0].length;
  const data = new Type(rows.length * dimensions);
  rows.forEach((values, row) => data.set(values, row * dimensions));
  return { data, dimensions };
}

function pointProblem(random, recipe) {
  const { shape, form, metric } = recipe;
  const drawn = POINT_SHAPES[shape](random, recipe);
  const listed = form === 'at-sites' ? sitesAmong(random, drawn, recipe.sites) : [];
  const move = metric === 'haversine' ? ontoGlobe(random, [...drawn.rows, ...listed]) : (row) => row;
  // Float32 would round these shapes into a few equal points.
  const isDelicate = ['far-offset', 'near-duplicates', 'nested'].includes(shape) || metric === 'haversine';
  const input = matrixOf(drawn.rows.map(move), isDelicate || random.chance(0.4) ? Float64Array : Float32Array);
  const problem =
    form === 'function'
      ? { call: 'solveMetric', input: { ...input, metric }, options: {} }
      : { call: 'solve', input, options: { metric } };
  if (form === 'at-points') problem.options.sites = 'points';
  if (form === 'at-sites') problem.options.sites = matrixOf(listed.map(move), Float64Array);

  const space = spaceOf(problem);
  const centres = drawn.centres?.map((centre) => space.embed(move(centre)));
  const planted = form === 'anywhere' ? centres : centres?.map(space.nearestSite);
  return { ...problem, planted: planted && [...new Set(planted)] };
}

function graphProblem(random, recipe) {
  const { input, planted } = GRAPH_SHAPES[recipe.shape](random, recipe);
  if (recipe.form === 'nodes') return { call: 'solveGraph', input, options: {}, planted };
  const sites = [...new Set([...(planted ?? []), ...random.permutation(recipe.count)])].slice(0, recipe.sites);
  return { call: 'solveGraph', input, options: { sites }, planted: planted && range(planted.length) };
}

function bareProblem(random, recipe) {
  if (recipe.shape in POINT_SHAPES) return pointProblem(random, recipe);
  if (recipe.shape in GRAPH_SHAPES) return graphProblem(random, recipe);
  return { ...TABLE_SHAPES[recipe.shape](random, recipe), options: {} };
}

export function build(recipe) {
  const random = randomFor(recipe.key, 'problem', recipe.number);
  return addOptions(random, recipe, bareProblem(random, recipe));
}
