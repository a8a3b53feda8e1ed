// Measures contestants on inputs, each run in a process of its own, and no measurement twice.
import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { costOf } from './cost.js';
import { readAnswer, writeInput } from './exchange.js';
import { MissingInput } from './inputs.js';
import { figure, say } from './report.js';

export const THREADS = 2;
const DEFAULTS = { call: 'solve', effort: 'default', threads: THREADS };
const SOLVE_ONCE = fileURLToPath(new URL('solve-once.js', import.meta.url));

export const median = (values) =>
  values
    .toSorted((a, b) => a - b)
    .slice((values.length - 1) >> 1, (values.length >> 1) + 1)
    .reduce((a, b) => (a + b) / 2);

/** The product as a contestant: `{ name, command(data, { openingCost, k }) }`. `options` may name the `call`. */
export function product(options = {}, program = process.execPath) {
  const name = `ufl-webgpu, ${options.effort ?? DEFAULTS.effort}`;
  const command = ({ metric }, { openingCost }) => {
    const all = { ...DEFAULTS, metric, openingCost, ...options };
    return { program, script: SOLVE_ONCE, rest: [JSON.stringify(all, Object.keys(all).sort())] };
  };
  return { name, command };
}

export class Bench {
  #folder;
  #inputs = new Map();
  #runsByCommand = new Map();
  #stop = new AbortController();

  constructor({ folder, runs, shrink, only, efforts, against }) {
    this.#folder = folder;
    this.runs = runs;
    this.shrink = shrink;
    this.efforts = efforts;
    this.against = against;
    /** Whether `--only` lets this family or input run. */
    this.includes = (name) => only?.includes(name) ?? true;
    process.on('exit', () => this.#stop.abort());
  }

  /** Runs the contestants in turn and gives a result for each. Peers get as `k` the number of facilities that the first one opens. */
  async measure({ input, openingCost }, contestants) {
    const data = await this.#load(input);
    const samples = [];
    for (let run = 0; run < this.runs; run++) {
      for (const [place, contestant] of contestants.entries()) {
        const command = contestant.command(data, { openingCost, k: samples[0]?.[0].count });
        const key = JSON.stringify([input.name, openingCost, command]);
        if (!this.#runsByCommand.has(key)) this.#runsByCommand.set(key, []);
        samples[place] = this.#runsByCommand.get(key);
        if (samples[place].length > run) continue;
        samples[place].push(await this.#runOnce(data, command, openingCost));
        console.error(`${input.name}, ${contestant.name}: ${figure(samples[place][run].seconds)} s`);
      }
    }
    return samples.map((runs, place) => {
      const medians = Object.keys(runs[0]).map((field) => [field, median(runs.map((run) => run[field]))]);
      return { name: contestants[place].name, ...Object.fromEntries(medians) };
    });
  }

  /** What `work` gives for each of the cases whose input is there, in one list. */
  async each(cases, work) {
    const results = [];
    for (const one of cases) {
      try {
        results.push(await work(one));
      } catch (error) {
        if (!(error instanceof MissingInput)) throw error;
        say(error.message);
      }
    }
    return results.flat();
  }

  /** A new folder, which goes when the benchmark ends. */
  newFolder() {
    return mkdtempSync(join(this.#folder, 'work-'));
  }

  /** Runs a script in a new process, which ends with the benchmark at the latest. */
  runScript(script, values) {
    return promisify(execFile)(process.execPath, [script, ...values], { signal: this.#stop.signal });
  }

  async #load({ name, load }) {
    if (!this.#inputs.has(name)) {
      const data = await load(this.shrink);
      this.#inputs.set(name, { ...data, firstArguments: writeInput(mkdtempSync(join(this.#folder, 'input-')), data) });
    }
    return this.#inputs.get(name);
  }

  async #runOnce(data, { program, script, rest, env }, openingCost) {
    const folder = mkdtempSync(join(this.#folder, 'answer-'));
    const values = [...(script ? [script] : []), ...data.firstArguments, folder, ...rest].map(String);
    const { stdout } = await promisify(execFile)(program, values, {
      env: { ...process.env, ...env },
      signal: this.#stop.signal,
    });
    const figures = JSON.parse(stdout.trim().split('\n').at(-1));
    const { count, cost } = costOf(data, readAnswer(folder), openingCost);
    rmSync(folder, { recursive: true });
    const { claimedCost = cost } = figures;
    if (!(Math.abs(claimedCost - cost) <= 1e-8 * cost))
      throw new Error(`The answer of ${rest.join(' ')} costs ${cost}, not the ${claimedCost} that it claims.`);
    return {
      ...figures,
      count,
      cost,
      points: data.points.data.length / data.points.dimensions,
      dimensions: data.points.dimensions,
    };
  }
}
