// Coordinates, with facilities anywhere.
import type { Centres, Cloud } from '../../backend/backend.js';
import { type Projection, projectionError } from '../../backend/projection.js';
import type { Session } from '../../backend/session.js';
import { allItems, pick, sumOf } from '../../problem/groups.js';
import { GEOMETRIES, lengthBetween } from '../../problem/metrics.js';
import { copyRows, rowCount, rowOf, selectRows } from '../../problem/points.js';
import { moveToMedians, putOnSphere } from '../layout/median.js';
import { holderOf } from '../steps/prepare.js';
import type { Facilities, Findings, Layout, Space, View } from './space.js';
import { atPlaces, PointSpace } from './points.js';

/** The projection takes what it drops of a client's distance as fixed, which holds only for clusters of some size. */
const FEWEST_CLIENTS_TO_PROJECT = 16;
/** The most that float32 may blur the images, as a share of a typical distance. */
const MOST_BLUR = 0.05;

/** Lends the space of some of a cloud's points, on the CPU. */
export function withClients<Result>(
  session: Session,
  cloud: Cloud,
  clients: Uint32Array,
  use: (some: AnywhereSpace) => Promise<Result>,
): Promise<Result> {
  return session.cpu.arena.scope(async () => {
    const some = { ...cloud, points: copyRows(cloud.points, clients), weights: pick(cloud.weights, clients) };
    const resident = await session.cpu.attach(some);
    const prepared = { cloud: some, resident, forcedMap: false, rowOfInput: allItems(clients.length) };
    return use(new AnywhereSpace(session, prepared, atPlaces(selectRows(cloud.points, []))));
  });
}

export class AnywhereSpace extends PointSpace implements Space {
  near(clients: Uint32Array): Facilities {
    return atPlaces(selectRows(this.prepared.cloud.points, clients));
  }

  withClients<Result>(clients: Uint32Array, use: (some: Space) => Promise<Result>): Promise<Result> {
    return withClients(this.session, this.cloud, clients, use);
  }

  async polish({ centres }: Facilities, steps: number, hints?: Uint32Array): Promise<Facilities> {
    const resident = await holderOf(this.session, this.prepared);
    const { cloud } = this.prepared;
    const request = { cloud, resident, run: this.session.run, fixedCount: this.existing.sites.length, hints };
    return atPlaces(await moveToMedians(request, centres, steps));
  }

  async view(layout: Layout, clientsPerFacility: number): Promise<View> {
    const { projection } = this.prepared;
    return projection && (await this.suits(projection, layout))
      ? this.projectedView(projection, layout, clientsPerFacility)
      : this.plainView(layout, clientsPerFacility);
  }

  private async suits({ map }: Projection, { count, labels, connectionCost }: Layout): Promise<boolean> {
    const { cloud, forcedMap } = this.prepared;
    const radius = await (await this.session.cpu.attach(cloud)).radius();
    const sharp =
      radius * projectionError(cloud.points.dimensions) < (MOST_BLUR * connectionCost) / sumOf(this.weights);
    const { centres } = this.existing;
    const inRange = centres.data.every(
      (value, i) => Math.abs(value - map.origin[i % centres.dimensions]) * map.scale < 1e15,
    );
    return sharp && inRange && (forcedMap || labels.length >= FEWEST_CLIENTS_TO_PROJECT * count);
  }

  private plainView(layout: Layout, clientsPerFacility: number): View {
    const { centres } = layout.facilities;
    const { geometry } = this.prepared.cloud;
    return {
      ...this.viewOver(centres, clientsPerFacility),
      needsWeiszfeldWeights: false,
      describe: (part) => ({
        geometry,
        scale: 1,
        clients: this.clientsOf(part, layout),
        positions: selectRows(centres, part.facilities).data,
      }),
      lift: async (findings) =>
        this.settle({ data: findings.positions, dimensions: centres.dimensions }, centres, findings),
    };
  }

  private async projectedView(
    { map, images }: Projection,
    { count, facilities: { centres } }: Layout,
    clientsPerFacility: number,
  ): Promise<View> {
    const { dimensions } = images;
    const projected = new Float32Array(count * dimensions);
    await this.session.cpu.projectRows(centres, map, projected);
    const places = { data: Float64Array.from(projected), dimensions };
    return {
      ...this.viewOver(places, clientsPerFacility),
      needsWeiszfeldWeights: true,
      describe: ({ clients: ids, facilities, labels, distances }) => {
        const clients = copyRows(images, ids);
        const positions = selectRows(places, facilities);
        const squaredHeights = distances.map((distance, i) =>
          Math.max(0, (distance * map.scale) ** 2 - lengthBetween('l2', clients, i, positions, labels[i]) ** 2),
        );
        return { geometry: GEOMETRIES.euclidean, scale: map.scale, clients, squaredHeights, positions: positions.data };
      },
      lift: async (findings) => this.settle(await this.liftClusters(findings, centres), centres, findings),
    };
  }

  /** A mean by the Weiszfeld weights at the projected median is a step from there in the original space. */
  private async liftClusters({ labels, weiszfeldWeights, origins }: Findings, before: Centres): Promise<Centres> {
    const lifted = await this.prepared.resident.weightedMeans(labels, weiszfeldWeights!, origins.length);
    const hasWeight = new Uint8Array(origins.length);
    for (let client = 0; client < labels.length; client++)
      if (weiszfeldWeights![client] > 0) hasWeight[labels[client]] = 1;
    hasWeight.forEach((isWeighted, facility) => {
      if (!isWeighted) rowOf(lifted, facility).set(rowOf(before, origins[facility]));
    });
    return lifted;
  }

  /** Restores what the search holds only roughly. */
  private settle(centres: Centres, before: Centres, { origins }: Findings): Facilities {
    const { sphere } = this.prepared.cloud.geometry;
    if (sphere > 0)
      for (let i = 0; i < rowCount(centres); i++) putOnSphere(rowOf(centres, i), sphere, rowOf(before, origins[i]));
    centres.data.set(this.existing.centres.data);
    return atPlaces(centres);
  }
}
