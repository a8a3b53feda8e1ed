// What a whole solve asks of the device, as the watch sees it.

const sum = (records, field) => records.reduce((total, record) => total + record[field], 0);

/** `seen` is the watch on the solver's device. The points must be float32, which the device holds as they are. */
export async function countSolve(solver, seen, points, options) {
  for (const log of [seen.dispatches, seen.reads, seen.writes]) log.length = 0;
  const before = { ...seen };
  const solution = await solver.solve(points, options);
  const { dispatches, reads, writes } = seen;

  const searches = dispatches.filter(({ kernel }) => kernel.startsWith('nearest'));
  const pointBuffers = new Set(
    dispatches.filter(({ kernel }) => kernel.startsWith('unpack')).map(({ rowBuffer }) => rowBuffer),
  );
  const lastUnpacking = dispatches.findLast(({ kernel }) => kernel.startsWith('unpack'))?.submit;
  const bytesOfOneUpload = points.data.byteLength;
  const submits = [...new Set(dispatches.map(({ submit }) => submit))];
  const between = (records, first, last) => records.filter(({ submit }) => submit > first && submit <= last);

  // A round runs from one read-back of sums to the next, with a search between. The leanest has no other step in it.
  const ends = submits.filter(
    (end) =>
      between(dispatches, end - 1, end).some(({ kernel }) => kernel === 'sum') &&
      between(reads, end - 1, end).length > 0,
  );
  const rounds = ends
    .slice(1)
    .map((end, index) => [ends[index], end])
    .filter((round) => between(searches, ...round).length > 0);
  return {
    solution,
    uploadsOfPoints:
      sum(
        writes.filter(({ buffer, submit }) => pointBuffers.has(buffer) && submit <= lastUnpacking),
        'bytes',
      ) / bytesOfOneUpload,
    bytesReadInRound: Math.min(...rounds.map((round) => sum(between(reads, ...round), 'bytes'))),
    submits: seen.submits - before.submits,
    productsInLargestSubmit: Math.max(
      ...submits.map((submit) => sum(between(dispatches, submit - 1, submit), 'products')),
    ),
    newPipelines: seen.pipelines - before.pipelines,
    newBuffers: seen.buffersMade - before.buffersMade,
  };
}
