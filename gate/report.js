// What the gate prints: each failure as it comes, and a summary at the end.
import { sum } from '../test/support/plain.js';
import { MOST_EXCESS, MOST_MEAN_EXCESS, percent } from './limits.js';

const WORST_LISTED = 10;
/** Fewer results than this say little about a mean. */
const FEWEST_FOR_MEAN = 100;

function tally(words) {
  const counts = new Map();
  for (const word of words) counts.set(word, (counts.get(word) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1]);
}

export class Report {
  #results = [];
  #flags;

  /** `flags` choose the build, and end every command that reproduces a case. */
  constructor(flags) {
    this.#flags = flags;
  }

  #command({ section, seed, number }) {
    const only = section === 'problems' ? [] : ['--only', section];
    return ['npm run gate -- --seed', seed, ...only, '--case', number, ...this.#flags].join(' ');
  }

  add(result, isVerbose) {
    this.#results.push(result);
    if (isVerbose) {
      console.log(result.traits.join(', '));
      for (const { call, ...outcome } of result.calls) console.log(`${call}\n  ${JSON.stringify(outcome)}`);
    }
    for (const { kind, detail, call = 'no call ended' } of result.failures)
      console.log(`FAIL ${kind}: ${detail}\n  ${result.traits.join(', ')}\n  ${call}\n  ${this.#command(result)}\n`);
  }

  /** Prints the scores, and gives the efforts whose mean is too high. */
  #summariseScores() {
    const scores = this.#results.flatMap((result) => result.scores.map((score) => ({ ...score, result })));
    const worst = scores.filter(({ excess }) => excess > 1e-9).sort((a, b) => b.excess - a.excess);
    if (worst.length > 0) console.log('The worst:');
    for (const { excess, judge, call, result } of worst.slice(0, WORST_LISTED))
      console.log(`  ${percent(excess)} above ${judge}, ${result.traits[0]}: ${call}\n    ${this.#command(result)}`);

    if (scores.length > 0) console.log('\nCost above the best judge. A result that beats its judge counts as 0.');
    const tooHigh = [];
    for (const effort of Object.keys(MOST_EXCESS)) {
      const excesses = scores.filter((score) => score.effort === effort).map(({ excess }) => excess);
      if (excesses.length === 0) continue;
      const mean = sum(excesses) / excesses.length;
      const limit = excesses.length < FEWEST_FOR_MEAN ? undefined : MOST_MEAN_EXCESS[effort];
      if (mean > limit) tooHigh.push(effort);
      const meanText = `mean ${percent(mean)}${limit ? ` (at most ${percent(limit)})` : ''}`;
      const worstText = `worst ${percent(Math.max(...excesses))} (at most ${percent(MOST_EXCESS[effort])})`;
      console.log(`  ${effort}: ${excesses.length} results, ${meanText}, ${worstText}`);
    }
    return tooHigh;
  }

  /** Gives whether the gate passed. */
  finish() {
    const tooHigh = this.#summariseScores();
    const results = this.#results;
    console.log();
    for (const [note, count] of tally(results.flatMap(({ notes }) => [...new Set(notes)])))
      console.log(count > 1 ? `${note} (${count} cases)` : note);
    for (const [section, count] of tally(results.map((result) => result.section))) {
      const own = results.filter((result) => result.section === section);
      const seconds = Math.round(sum(own.map((result) => result.seconds ?? 0)));
      console.log(
        `${section}: ${count} cases, ${sum(own.map(({ calls }) => calls.length))} calls, ${seconds} s of one core`,
      );
    }
    const kinds = results.flatMap(({ failures }) => failures.map(({ kind }) => kind));
    kinds.push(...tooHigh.map((effort) => `mean at ${effort} effort`));
    for (const [kind, count] of tally(kinds)) console.log(`FAILED ${count} × ${kind}`);
    const failed = results.filter(({ failures }) => failures.length > 0).length;
    console.log(kinds.length > 0 ? `The gate failed, in ${failed} of ${results.length} cases.` : 'The gate passed.');
    return kinds.length === 0;
  }
}
