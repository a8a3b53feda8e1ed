// Every shader that the backend can ask for. The tests compile each variant of this list.
import * as shaders from '../../generated/shaders.js';

/** One variant of a shader. */
export interface Kernel {
  /** The shader's name, then the flags that are set. */
  key: string;
  code(): string;
}

interface Shader {
  /** What must come before all declarations. */
  directive?: string;
  /** What follows common.wgsl. */
  sources: string[];
  /** The flags that the host chooses. */
  flags?: Flag[];
  /** The flags that are always set. */
  fixed?: Flag[];
}

/** Explained in common.wgsl. */
const FLAGS = ['L1', 'PRECISE', 'DOT'] as const;
type Flag = (typeof FLAGS)[number];
export type Flags = Partial<Record<Flag, boolean>>;

const TILES = [shaders.grid, shaders.tile, shaders.tileColumns];
const SEARCH = [...TILES, shaders.ranking, shaders.leaders, shaders.nearestTiled];
const CODED = [shaders.grid, shaders.leaders, shaders.scopeAll, shaders.codes, shaders.nearestCoded];
const CUTS = [shaders.sample, shaders.cuts];

const TRAINING = {
  assign: { sources: [shaders.sample, shaders.choice, shaders.assign], flags: ['L1'] },
  'assign-dense': {
    sources: [shaders.grid, shaders.tile, shaders.sample, shaders.choice, shaders.assignDense],
    flags: ['L1'],
  },
  'cut-choose': { sources: [...CUTS, shaders.cutChoose] },
  'cut-divide': { sources: [...CUTS, shaders.halves, shaders.cutDivide], flags: ['L1'] },
  'cut-enter': { sources: [...CUTS, shaders.cutEnter] },
  'cut-judge': { sources: [...CUTS, shaders.halves, shaders.totals, shaders.cutJudge], flags: ['L1'] },
  'cut-seed': { sources: [...CUTS, shaders.cutSeed] },
  enrol: { sources: [shaders.sample, shaders.totals, shaders.enrol], flags: ['L1'] },
  move: { sources: [shaders.sample, shaders.move], flags: ['L1'] },
  neighbours: { sources: [shaders.sample, shaders.neighbours], flags: ['L1'] },
  weiszfeld: { sources: [shaders.sample, shaders.totals, shaders.weiszfeld], flags: ['L1'] },
  tally: { sources: [shaders.sample, shaders.totals, shaders.tally] },
} satisfies Record<string, Shader>;

const SHADERS = {
  collect: { sources: [shaders.ranking, shaders.collect] },
  encode: { sources: [shaders.codes, shaders.encode] },
  gather: { sources: [shaders.gather] },
  measure: { sources: [shaders.measure], flags: ['L1'] },
  'nearest-coded-f16': { directive: 'enable f16;', sources: [...CODED, 'alias Staged = vec4h;', shaders.dotsFloat] },
  'nearest-coded-packed': {
    directive: 'requires packed_4x8_integer_dot_product;',
    sources: [...CODED, shaders.dotsPacked],
  },
  'nearest-coded-plain': { sources: [...CODED, 'alias Staged = vec4f;', shaders.dotsFloat] },
  'nearest-doubted': { sources: [...SEARCH, shaders.scopeDoubted], flags: ['L1', 'PRECISE'] },
  'nearest-few': { sources: [...TILES, shaders.ranking, shaders.nearestFew], flags: ['L1'] },
  'nearest-listed': { sources: [...SEARCH, shaders.scopeListed], flags: ['L1'] },
  'nearest-pruned': { sources: [shaders.ranking, shaders.nearestPruned], flags: ['L1'], fixed: ['PRECISE'] },
  'nearest-tiled': { sources: [...SEARCH, shaders.scopeAll], flags: ['L1'] },
  project: { sources: [...TILES, shaders.project], fixed: ['DOT'] },
  review: { sources: [shaders.ranking, shaders.codes, shaders.review], fixed: ['PRECISE'] },
  sum: { sources: [shaders.clusters, shaders.totals, shaders.sum] },
  headers: { sources: [shaders.clusters, shaders.headers] },
  unpack: { sources: [shaders.unpack], flags: ['L1'] },
  weigh: { sources: [shaders.clusters, shaders.weigh], flags: ['L1'] },
  within: { sources: [...TILES, shaders.within], flags: ['L1', 'PRECISE'] },
  ...TRAINING,
} satisfies Record<string, Shader>;

export type ShaderName = keyof typeof SHADERS;

/** Flags are written into the text as constants: Safari fails on an array whose size depends on an `override`. */
export function kernelOf(name: ShaderName, chosen: Flags = {}): Kernel {
  const { directive = '', sources, flags = [], fixed = [] }: Shader = SHADERS[name];
  const set = [...fixed, ...flags.filter((flag) => chosen[flag])];
  const constants = (): string[] => FLAGS.map((flag) => `const ${flag} = ${set.includes(flag)};\n`);
  return {
    key: [name, ...set].join(' '),
    code: () => [directive, ...constants(), shaders.common, ...sources].join(''),
  };
}

/** What nearly every solve of a dense cloud runs. They compile while the points are sent. */
export function denseKernels(l1: boolean): Kernel[] {
  const names = [...(Object.keys(TRAINING) as ShaderName[]), 'collect' as const];
  return [...names.map((name) => kernelOf(name, { L1: l1 })), kernelOf('nearest-doubted', { L1: l1, PRECISE: true })];
}

export function everyKernel(): Kernel[] {
  return (Object.entries(SHADERS) as [ShaderName, Shader][]).flatMap(([name, { flags = [] }]) =>
    flags
      .reduce<Flags[]>((choices, flag) => [...choices, ...choices.map((choice) => ({ ...choice, [flag]: true }))], [{}])
      .map((choice) => kernelOf(name, choice)),
  );
}
