// Records a solve's read-backs without a device: the CPU backend answers each request, in the device's formats.
// A software adapter would take many minutes for the same. `source` holds the internal modules.

const UNIT = 2 ** 22;
const FULL_SCALE = 32767;
const SETTLED = 2 ** 31;

const asTotals = (values) => BigInt64Array.from(values, (value) => BigInt(Math.round(value * UNIT))).buffer;

/** The read-backs that `DeviceEpoch.gatherStatistics` turns into `statistics`. */
function statisticsAsReads(source, { centres, cost, losses, heirs, missed, cuts }, epoch, sample) {
  const count = losses.length;
  const listLength = Math.min(epoch.neighbours, count);
  const lists = new Uint32Array(count * listLength);
  heirs.forEach((heir, centre) => (lists[centre * listLength + Math.min(1, listLength - 1)] = heir));
  const perCost = 1 / (sample.meanWeight * Math.max(epoch.usualDistance, 1 / FULL_SCALE / sample.scale));
  const tallies = Array.from(losses).flatMap((loss) => [
    sample.count / count,
    (cost * perCost) / count,
    count > 1 ? loss * perCost : 0,
  ]);
  const { first, end } = epoch.batches.at(-1);
  const probes = Math.max(1, Math.min(epoch.probes, end - first));
  const probeStates = (distance) => new Float32Array(4 * probes).fill(distance).buffer;

  const slots = cuts.gains.length;
  const pieces = new Uint32Array(4 * slots);
  const masses = new Float64Array(3 * slots);
  const positions = source.toPositions(cuts.centres, sample);
  const pitch = 8 * sample.blocks;
  const codes = new Int16Array(slots * pitch);
  for (let slot = 0; slot < slots; slot++) {
    const from = (slot % count) * cuts.mostPieces + Math.floor(slot / count);
    pieces[4 * slot] = cuts.parents[from];
    new Float32Array(pieces.buffer)[4 * slot + 1] = cuts.gains[from] * perCost;
    masses[3 * slot] = cuts.masses[from];
    for (let axis = 0; axis < pitch; axis++)
      codes[slot * pitch + axis] = Math.round(FULL_SCALE * positions[from * pitch + axis]);
  }
  const ofCentres = [source.toPositions(centres, sample).buffer, lists.buffer, asTotals([0]), asTotals(tallies)];
  const ofCuts = cuts.mostPieces > 1 ? [pieces.buffer, asTotals(masses), codes.buffer] : [];
  return [...ofCentres, probeStates(1), probeStates(1 - missed), ...ofCuts];
}

/** A label is doubtful by the bound in shaders/ranking.wgsl. */
function verdictsAsReads({ labels, distances, secondDistances }, chunks) {
  const error = (4 * chunks[0].quads + 16) * 2 ** -23;
  const isSettled = (point) => secondDistances[point] - distances[point] > 2 * error * distances[point];
  const verdicts = labels.map((label, point) => label + (isSettled(point) ? SETTLED : 0));
  return chunks.map(({ first, count }) => verdicts.slice(first, first + count).buffer);
}

/** While `solve` runs, each read-back is added to `reads` just before the GPU backend asks for it. */
export async function withStandIn(source, reads, solve) {
  const engine = new source.Engine();
  const onCpu = (cloud, use) => engine.call({}, undefined, async ({ cpu }) => use(await cpu.attach(cloud)));
  const { prototype } = source.GpuResident;
  const { withTrainer, nearest } = prototype;
  prototype.withTrainer = function (sample, use) {
    const paired = (standIn) => (trainer) =>
      use({
        async train(epoch) {
          reads.push(...statisticsAsReads(source, await standIn.train(epoch), epoch, trainer.sample));
          return trainer.train(epoch);
        },
      });
    return onCpu(this.cloud, (cpu) =>
      cpu.withTrainer(sample, (standIn) => withTrainer.call(this, sample, paired(standIn))),
    );
  };
  prototype.nearest = async function (centres, request) {
    reads.push(...verdictsAsReads(await onCpu(this.cloud, (cpu) => cpu.nearestTwo(centres)), this.chunks));
    return nearest.call(this, centres, request);
  };
  try {
    return await solve();
  } finally {
    Object.assign(prototype, { withTrainer, nearest });
    await engine.dispose();
  }
}
