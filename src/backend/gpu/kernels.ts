// Every shader that the backend can ask for. The tests compile each variant of this list.
import * as shaders from '../../generated/shaders.js';

/** One variant of a shader. */
export interface Kernel {
  name: string;
  /** Tells the variants of one shader apart. */
  key: string;
  code(): string;
}

interface Shader {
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

const SHADERS = {
  gather: { sources: [shaders.gather] },
  measure: { sources: [shaders.measure], flags: ['L1'] },
  'nearest-pruned': { sources: [shaders.ranking, shaders.nearestPruned], flags: ['L1'], fixed: ['PRECISE'] },
  'nearest-tiled': { sources: [shaders.tile, shaders.ranking, shaders.nearestTiled], flags: ['L1', 'PRECISE'] },
  project: { sources: [shaders.tile, shaders.project], fixed: ['DOT'] },
  sum: { sources: [shaders.clusters, shaders.sum] },
  survey: { sources: [shaders.clusters, shaders.survey] },
  weigh: { sources: [shaders.clusters, shaders.weigh], flags: ['L1'] },
  within: { sources: [shaders.tile, shaders.within], flags: ['L1', 'PRECISE'] },
} satisfies Record<string, Shader>;

export type ShaderName = keyof typeof SHADERS;

/** Flags are written into the text as constants: Safari fails on an array whose size depends on an `override`. */
export function kernelOf(name: ShaderName, chosen: Flags = {}): Kernel {
  const { sources, flags = [], fixed = [] }: Shader = SHADERS[name];
  const set = [...fixed, ...flags.filter((flag) => chosen[flag])];
  const constants = (): string[] => FLAGS.map((flag) => `const ${flag} = ${set.includes(flag)};\n`);
  return { name, key: [name, ...set].join(' '), code: () => [...constants(), shaders.common, ...sources].join('') };
}

export function everyKernel(): Kernel[] {
  return (Object.entries(SHADERS) as [ShaderName, Shader][]).flatMap(([name, { flags = [] }]) =>
    flags
      .reduce<Flags[]>((choices, flag) => [...choices, ...choices.map((choice) => ({ ...choice, [flag]: true }))], [{}])
      .map((choice) => kernelOf(name, choice)),
  );
}
