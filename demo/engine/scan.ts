// A made-up aerial scan in metres: hills, a town and woods.
import type { Matrix } from 'ufl-webgpu';
import { Random } from '../../src/problem/random.js';

const HALF_SIDE = 200;
const BLOCK = 40;

type Position = [x: number, y: number, z: number];

/** Something that returns points in proportion to its area. */
interface Surface {
  area: number;
  sample(): Position;
}

function groundAt(x: number, y: number): number {
  const hills =
    24 +
    16 * Math.sin(x / 61 + 2.6) * Math.cos(y / 73 - 1.9) +
    6 * Math.sin(x / 23 + y / 37) +
    2 * Math.sin(y / 11 - x / 17);
  const fromTown = Math.min(1, Math.max(0, (Math.hypot(x, y) - 110) / 90));
  return hills * fromTown * fromTown * (3 - 2 * fromTown);
}

function building(random: Random, x: number, y: number): Surface {
  const [halfX, halfY] = [8 + 6 * random.uniform(), 8 + 6 * random.uniform()];
  const height = 9 + (12 + 85 * Math.exp(-(x * x + y * y) / 4500)) * random.uniform();
  const ridge = height < 24 ? 6 : 0;
  const [roof, walls] = [4 * halfX * halfY, 4 * (halfX + halfY) * height];
  return {
    area: roof + walls,
    sample() {
      let [u, v] = [2 * random.uniform() - 1, 2 * random.uniform() - 1];
      const onWall = random.uniform() * (roof + walls) > roof;
      if (onWall && random.uniform() * (halfX + halfY) < halfY) u = Math.sign(u);
      else if (onWall) v = Math.sign(v);
      return [x + u * halfX, y + v * halfY, (height + ridge * (1 - Math.abs(u))) * (onWall ? random.uniform() : 1)];
    },
  };
}

function tree(random: Random, x: number, y: number): Surface {
  const radius = 3 + 3 * random.uniform();
  return {
    area: 10 * radius * radius,
    sample() {
      const [level, angle] = [2 * random.uniform() - 1, 2 * Math.PI * random.uniform()];
      const ring = radius * Math.sqrt(1 - level * level) * (1 - 0.2 * random.uniform());
      return [x + ring * Math.cos(angle), y + ring * Math.sin(angle), groundAt(x, y) + radius * (1.6 + 1.3 * level)];
    },
  };
}

function surfaces(random: Random): Surface[] {
  const anywhere = (): number => HALF_SIDE * (2 * random.uniform() - 1);
  const onGround = (x: number, y: number): Position => [x, y, groundAt(x, y)];
  const all: Surface[] = [{ area: 4 * HALF_SIDE ** 2, sample: () => onGround(anywhere(), anywhere()) }];
  for (let x = -2.5 * BLOCK; x < 3 * BLOCK; x += BLOCK) {
    for (let y = -2.5 * BLOCK; y < 3 * BLOCK; y += BLOCK) if (Math.hypot(x, y) < 110) all.push(building(random, x, y));
  }
  for (let attempt = 0; attempt < 700; attempt++) {
    const [x, y] = [0.97 * anywhere(), 0.97 * anywhere()];
    if (Math.hypot(x, y) > 130 && Math.sin(x / 45) * Math.sin(y / 52 + 1) > 0.25) all.push(tree(random, x, y));
  }
  return all;
}

export function scan(count: number): Matrix {
  const random = new Random(7);
  const all = surfaces(random);
  const total = all.reduce((sum, { area }) => sum + area, 0);
  const data = new Float32Array(3 * count);
  let [row, covered] = [0, 0];
  for (const surface of all) {
    covered += surface.area;
    for (const end = Math.round((count * covered) / total); row < end; row++) data.set(surface.sample(), 3 * row);
  }
  return { data, dimensions: 3 };
}
