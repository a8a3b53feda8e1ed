import type { Solution } from 'ufl-webgpu';
import { pointNamer, totalsByFacility } from '../../src/io/write/results.js';
import { STRIDE, type Markers, type Scene } from '../scene.js';
import { spreadColours, tagsOf } from './colours.js';
import type { Dataset } from './dataset.js';
import type { Picture } from './picture.js';

export type ColourBy = 'facility' | 'part';

export interface FacilityFacts {
  /** The name of the heaviest point that it serves; among equals, of the nearest. */
  name?: string;
  points: number;
  weight?: number;
  meanDistance: number;
  /** Its price and the connection cost of its points. */
  cost: number;
}

/** A solution as the page shows it. */
export class Solved {
  private readonly totals: ReturnType<typeof totalsByFacility>;
  private readonly markers: Markers;
  private names?: (facility: number) => string | undefined;

  constructor(
    readonly solution: Solution,
    private readonly dataset: Dataset,
    private readonly picture: Picture,
  ) {
    this.totals = totalsByFacility(solution, dataset.weights);
    const points = picture.place(solution.facilities);
    for (let i = 0; i < solution.count; i++) points[STRIDE * i + 3] = 1.5 * picture.scale * this.meanDistance(i) + 0.01;
    this.markers = { points, colours: spreadColours(points) };
  }

  paint(by: ColourBy): Pick<Scene, 'tags' | 'markers'> {
    const { markers, picture } = this;
    const { labels, parts, count } = this.solution;
    if (by === 'facility' || !parts)
      return { tags: tagsOf(labels, markers.colours, picture.order), markers: structuredClone(markers) };

    // For choosing colours, a part lies where one of its points' facilities does.
    const places = new Float32Array(STRIDE * (1 + parts.reduce((most, part) => Math.max(most, part))));
    const partOf = new Uint32Array(count);
    parts.forEach((part, point) => {
      partOf[labels[point]] = part;
      for (let axis = 0; axis < 3; axis++) places[STRIDE * part + axis] = markers.points[STRIDE * labels[point] + axis];
    });
    const colours = spreadColours(places);
    return {
      tags: tagsOf(parts, colours, picture.order),
      markers: { points: markers.points.slice(), colours: partOf.map((part) => colours[part]) },
    };
  }

  describe(facility: number): FacilityFacts {
    const { counts, weights, costs } = this.totals;
    this.names ??= this.findNames();
    return {
      name: this.names(facility),
      points: counts[facility],
      weight: this.dataset.weights && weights[facility],
      meanDistance: this.meanDistance(facility),
      cost: this.solution.openingCost + costs[facility],
    };
  }

  private meanDistance(facility: number): number {
    return this.totals.costs[facility] / (this.totals.weights[facility] || 1);
  }

  private findNames(): (facility: number) => string | undefined {
    const { points, weights, names, skipped = new Uint32Array() } = this.dataset;
    const { labels, distances, count } = this.solution;
    const nameOf = pointNamer({ points, names, skipped });
    if (!nameOf) return () => undefined;
    const chosen = new Int32Array(count).fill(-1);
    labels.forEach((facility, point) => {
      const rival = chosen[facility];
      if (rival < 0 || ((weights ? weights[point] - weights[rival] : 0) || distances[rival] - distances[point]) > 0)
        chosen[facility] = point;
    });
    return (facility) => nameOf(chosen[facility]);
  }
}
