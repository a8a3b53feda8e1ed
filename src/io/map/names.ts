// What a facility is called on a picture.
import { lookUpAll } from '../write/look-up.js';
import { nearestNames } from '../write/nearest-names.js';
import { pointNamer, totalsByFacility, type Clustering, type WriteContext } from '../write/results.js';
import type { PlotContext } from './figure.js';
import { NAME_SEPARATOR } from './labels.js';

/** A client is close by within this share of its facility's mean distance. */
const CLOSE_SHARE = 0.15;

type Titles = (string | undefined)[];

/** A place takes the name of its site, or else of a client. A cluster of embeddings takes its nearest names. */
export function facilityTitles(solution: Clustering, context: PlotContext): Titles {
  const { count, sites } = solution;
  const { points, names, skipped, existing, siteName } = context;
  const isEmbedding = points !== undefined && points.dimensions > 3;
  const ofClients =
    names && isEmbedding
      ? nearestNames(solution, names, skipped).map((list) => list.replaceAll(' | ', NAME_SEPARATOR))
      : landmarks(solution, context);
  // Where the sites are the embeddings themselves, a site's name is the first of the nearest.
  const sitesArePoints = isEmbedding && names && !context.candidates;
  const ofSites = sites && siteName && !sitesArePoints ? lookUpAll(sites, siteName) : [];
  return Array.from({ length: count }, (_nothing, facility) => {
    const own = existing && facility < existing.count ? existing.name?.(facility) : ofSites[facility];
    return own || ofClients[facility] || undefined;
  });
}

/** Names each facility after a client that is both near and heavy: a city, rather than the suburb next door. */
function landmarks(
  solution: Clustering,
  { points, names, weights, skipped = new Uint32Array() }: WriteContext,
): Titles {
  const nameOf = points && pointNamer({ points, names, skipped });
  if (!nameOf) return [];
  const { count, labels, distances } = solution;
  const totals = totalsByFacility(solution, weights);
  const close = totals.costs.map((cost, facility) => (CLOSE_SHARE * cost) / (totals.weights[facility] || 1));
  const chosen = new Int32Array(count).fill(-1);
  const greatestScore = new Float64Array(count).fill(-1);
  labels.forEach((facility, point) => {
    if (facility >= count) return;
    const score = (weights?.[point] ?? 1) / (distances[point] + close[facility]) ** 2 || 0;
    if (score <= greatestScore[facility]) return;
    greatestScore[facility] = score;
    chosen[facility] = point;
  });
  // A facility stands on its only client, whatever rounding makes of the distance.
  const isApart = (facility: number): boolean =>
    totals.counts[facility] > 1 && distances[chosen[facility]] > close[facility];
  return lookUpAll(chosen, nameOf).map((name, facility) => name && (isApart(facility) ? `near ${name}` : name));
}
