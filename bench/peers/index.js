// The peers as contestants. Each script takes the arguments that support/exchange.js describes.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { THREADS } from '../support/bench.js';
import { say } from '../support/report.js';

/** Debian's packages are for Debian's Python, which need not be first on the path. */
export const PYTHON = process.env.PYTHON ?? (existsSync('/usr/bin/python3') ? '/usr/bin/python3' : 'python3');

/** OpenBLAS falls back to a slow kernel on a processor that is newer than itself. */
function bestKernel() {
  const flags = new Set(
    existsSync('/proc/cpuinfo') ? /^flags\s*:(.*)/m.exec(readFileSync('/proc/cpuinfo', 'utf8'))?.[1].split(' ') : [],
  );
  const kernels = {
    SkylakeX: ['avx512f', 'avx512vl', 'avx512bw', 'avx512dq'],
    Haswell: ['avx2', 'fma'],
    Sandybridge: ['avx'],
  };
  return Object.keys(kernels).find((kernel) => kernels[kernel].every((flag) => flags.has(flag)));
}

export const PEER_ENVIRONMENT = {
  OPENBLAS_CORETYPE: bestKernel(),
  OPENBLAS_NUM_THREADS: THREADS,
  OMP_NUM_THREADS: THREADS,
};

function peer(name, { program, file, probe, remedy }) {
  const script = fileURLToPath(new URL(file, import.meta.url));
  let installed;
  return {
    name,
    remedy,
    isInstalled: () => (installed ??= spawnSync(program, probe, { cwd: new URL('.', import.meta.url) }).status === 0),
    command: (_data, { k }) => ({ program, script, rest: [k, name], env: PEER_ENVIRONMENT }),
  };
}

const inPython = (name, module) =>
  peer(name, {
    program: PYTHON,
    file: 'kmeans.py',
    probe: ['-c', `import ${module}`],
    remedy: `Debian's python3-${module}`,
  });

export const FAISS = inPython('FAISS', 'faiss');
export const FAISS_SPHERICAL = inPython('FAISS, spherical', 'faiss');
export const KMEANS = inPython('KMeans', 'sklearn');
export const MINI_BATCH = inPython('MiniBatchKMeans', 'sklearn');
export const ML_KMEANS = peer('ml-kmeans', {
  program: process.execPath,
  file: 'ml-kmeans.js',
  probe: ['-e', 'import("ml-kmeans")'],
  remedy: "npm's ml-kmeans",
});
export const PAM = peer('R pam', {
  program: 'Rscript',
  file: 'pam.R',
  probe: ['-e', 'library(cluster)'],
  remedy: "Debian's r-cran-cluster",
});

/** It has no package to install. Whoever has built it names a program that runs it, and that acts like kmeans.py. */
export const SUPER_KMEANS = {
  name: 'SuperKMeans',
  remedy: 'it from github.com/cwida/SuperKMeans, and name a program that runs it in UFL_SUPERKMEANS',
  isInstalled: () => process.env.UFL_SUPERKMEANS !== undefined,
  command: (_data, { k }) => ({ program: process.env.UFL_SUPERKMEANS, rest: [k], env: PEER_ENVIRONMENT }),
};

/** Those that can run; the others are named. */
export function installed(peers) {
  for (const { name, remedy, isInstalled } of peers)
    if (!isInstalled()) say(`Skipped ${name}, which is missing: install ${remedy}.`);
  return peers.filter(({ isInstalled }) => isInstalled());
}
