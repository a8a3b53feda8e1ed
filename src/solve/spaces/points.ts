// What the spaces with coordinates share.
import {
  type Balls,
  type Centres,
  type Cloud,
  type NearestRequest,
  type NearestTwo,
  NONE,
} from '../../backend/backend.js';
import type { Session } from '../../backend/session.js';
import { costOf, type Geometry, lengthBetween } from '../../problem/metrics.js';
import { copyRows, rowCount, rowOf } from '../../problem/points.js';
import type { Assignment, Matrix } from '../../problem/types.js';
import { gaussianMatrix } from '../../reduce/gaussian-map.js';
import type { PreparedCloud } from '../steps/prepare.js';
import { PointRanker } from './rankers/points.js';
import type { Facilities, Layout, Part, View } from './space.js';

/** Nets over more facilities than this would take quadratic time in many dimensions. */
const MANY_FACILITIES = 2048;
const NET_DIMENSIONS = 4;
/** Fewer facilities than this may keep as many clients as this many would. */
const FEW_FACILITIES = 160;

export function atPlaces(centres: Centres): Facilities {
  return { sites: new Uint32Array(rowCount(centres)).fill(NONE), centres };
}

export function toCosts(geometry: Geometry, lengths: Float64Array): Float64Array {
  if (geometry.arcs) for (let i = 0; i < lengths.length; i++) lengths[i] = costOf(geometry, lengths[i]);
  return lengths;
}

export abstract class PointSpace {
  readonly weights: Float64Array;
  readonly isMetric = true;
  readonly penalty?: number;
  readonly ceiling: number;
  readonly ranker: PointRanker;
  readonly cloud: Cloud;
  private spare?: Assignment;
  private onlyPart?: Matrix;

  constructor(
    protected readonly session: Session,
    readonly prepared: PreparedCloud,
    readonly existing: Facilities,
  ) {
    this.cloud = prepared.cloud;
    this.weights = prepared.cloud.weights;
    this.penalty = prepared.cloud.penalty;
    this.ceiling = this.penalty ?? Infinity;
    this.ranker = new PointRanker(session, prepared.cloud);
  }

  async assign({ centres }: Facilities, request: NearestRequest): Promise<Assignment> {
    const { spare } = this;
    this.spare = undefined;
    const { labels, distances } = await this.prepared.resident.nearest(centres, { ...request, spare });
    return { labels, distances: toCosts(this.prepared.cloud.geometry, distances) };
  }

  recycle({ labels, distances }: Layout): void {
    this.spare = { labels, distances };
  }

  async assignTwo({ facilities }: Layout): Promise<NearestTwo> {
    const { geometry } = this.prepared.cloud;
    const two = await this.prepared.resident.nearestTwo(facilities.centres);
    return {
      ...two,
      distances: toCosts(geometry, two.distances),
      secondDistances: toCosts(geometry, two.secondDistances),
    };
  }

  /** A part that is the whole layout is searched on this thread, so one array serves every round. */
  protected clientsOf({ clients, facilities }: Part, { count }: Layout): Matrix {
    const { points } = this.prepared.cloud;
    return facilities.length < count
      ? copyRows(points, clients)
      : (this.onlyPart = copyRows(points, clients, this.onlyPart));
  }

  /** What a view needs to split facilities that stand at `places`. */
  protected viewOver(
    places: Centres,
    clientsPerFacility: number,
  ): Pick<View, 'dimensions' | 'clientsPerFacility' | 'facilitiesPerPart' | 'withBalls'> {
    const { backend } = this.session;
    const { norm } = this.prepared.cloud.geometry;
    return {
      dimensions: places.dimensions,
      clientsPerFacility: Math.ceil(clientsPerFacility * Math.max(1, FEW_FACILITIES / rowCount(places))),
      facilitiesPerPart: Infinity,
      withBalls: async <Result>(
        use: (balls: Balls, distance: (a: number, b: number) => number) => Promise<Result>,
      ): Promise<Result> => {
        const items =
          rowCount(places) > MANY_FACILITIES && places.dimensions > 3 * NET_DIMENSIONS
            ? await this.sketch(places)
            : places;
        return backend.withBalls(items, norm, (balls) => use(balls, (a, b) => lengthBetween(norm, items, a, items, b)));
      },
    };
  }

  private async sketch(places: Centres): Promise<Centres> {
    const origin = rowOf(places, 0);
    let largest = 0;
    for (let i = 0; i < places.data.length; i++)
      largest = Math.max(largest, Math.abs(places.data[i] - origin[i % places.dimensions]));
    const images = new Float32Array(rowCount(places) * NET_DIMENSIONS);
    const axes = gaussianMatrix(NET_DIMENSIONS, places.dimensions, this.session.random);
    await this.session.cpu.projectRows(places, { axes, origin, scale: largest > 0 ? 1 / largest : 1 }, images);
    return { data: Float64Array.from(images), dimensions: NET_DIMENSIONS };
  }
}
