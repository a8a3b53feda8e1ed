// The lists of equal clients, which are copied and not searched for.
import { expect, test } from 'vitest';
import { NONE } from '../../src/backend/backend.ts';
import { Random } from '../../src/problem/random.ts';
import { Ranking } from '../../src/solve/spaces/rankers/ranker.ts';
import { range } from '../support/instances.js';

test('equal clients each list the nearest facilities, and between them all that tie', () => {
  const random = new Random(1);
  const clients = 300;
  for (let trial = 0; trial < 40; trial++) {
    const width = 1 + random.below(8);
    const distances = range(1 + random.below(30), () => random.below(4));
    const ranking = new Ranking(clients, width);
    ranking.begin(0);
    distances.forEach((distance, facility) => ranking.offer(facility, distance, distance));
    for (let client = 1; client < clients; client++) ranking.repeat(client);

    const least = distances.toSorted().slice(0, width);
    const rowOf = (entries, client) => [...entries.subarray(client * width, client * width + least.length)];
    const lists = range(clients, (client) => rowOf(ranking.lists.facilities, client));
    expect(lists.map((list) => [...new Set(list)].map((facility) => distances[facility]))).toEqual(
      lists.map(() => least),
    );
    expect(range(clients, (client) => rowOf(ranking.lists.distances, client))).toEqual(lists.map(() => least));
    const listed = new Set(ranking.lists.facilities.filter((facility) => facility !== NONE));
    expect(listed.size).toBe(distances.filter((distance) => distance <= least.at(-1)).length);
  }
});
