// Turns a change to one facility into the next question, which starts from the other facilities.
import { rowOf } from '../../src/problem/points.js';
import type { Aim } from '../scene.js';
import { placeIn, pointsAsPlaces, type Place } from './places.js';
import type { Edits, Question } from './question.js';
import type { Solved } from './solved.js';

export type Change = { action: 'pin' | 'unpin' | 'remove'; facility: number } | { action: 'add'; aim: Aim };

export interface Proposal {
  question: Question;
  /** Such as "Removed Kassel". */
  description: string;
}

export function propose(solved: Solved, change: Change): Proposal {
  if (change.action === 'add') return add(solved, change.aim);
  return { pin, unpin, remove }[change.action](solved, change.facility);
}

function add(solved: Solved, aim: Aim): Proposal {
  const { posed, solution, picture } = solved;
  const { dataset, edits } = posed.question;
  const list = posed.sites ?? pointsAsPlaces(dataset);
  const index = picture.nearestTo(aim, list.points, new Set(solution.sites));
  if (index < 0) throw new Error('No unused site is in sight, so no facility can be added.');
  const place = { ...placeIn(list, index), index: posed.sites && index };
  const next = { pinned: [...edits.pinned, place], barred: edits.barred.filter((site) => site !== index) };
  return {
    question: following(solved, next, solution.count + 1, freeRows(solved)),
    description: `Added ${place.name ?? 'a facility'}`,
  };
}

function pin(solved: Solved, facility: number): Proposal {
  const pinned = [...solved.posed.question.edits.pinned, placeOf(solved, facility)];
  return {
    question: following(solved, { pinned }, solved.solution.count, freeRows(solved, facility)),
    description: `Pinned ${titleOf(solved, facility)}`,
  };
}

function unpin(solved: Solved, facility: number): Proposal {
  const start = [...freeRows(solved), solved.posed.fixed[facility].row];
  return {
    question: following(solved, { pinned: otherPins(solved, facility) }, solved.solution.count, start),
    description: `Unpinned ${titleOf(solved, facility)}`,
  };
}

function remove(solved: Solved, facility: number): Proposal {
  const { posed, solution } = solved;
  if (solution.count === 1) throw new Error('The last facility cannot be removed. Add another first.');
  const { closed, barred } = posed.question.edits;
  const site = solution.sites?.[facility];
  const edits =
    facility < posed.existingCount
      ? { closed: [...closed, posed.fixed[facility].index!] }
      : { pinned: otherPins(solved, facility), barred: site === undefined ? barred : [...barred, site] };
  return {
    question: following(solved, edits, solution.count - 1, freeRows(solved, facility)),
    description: `Removed ${titleOf(solved, facility)}`,
  };
}

function following({ posed, solution }: Solved, edits: Partial<Edits>, count: number, start: number[][]): Question {
  const { question } = posed;
  return { ...question, edits: { ...question.edits, ...edits }, whatIf: { count, price: solution.openingCost, start } };
}

function placeOf(solved: Solved, facility: number): Place {
  const { posed, solution } = solved;
  if (posed.sites) return placeIn(posed.sites, solution.sites![facility]);
  return { row: Array.from(rowOf(solution.facilities, facility)), name: solved.names[facility] };
}

/** The facilities that are neither existing nor pinned. */
function freeRows({ posed, solution }: Solved, except?: number): number[][] {
  const rows = [];
  for (let facility = posed.fixed.length; facility < solution.count; facility++) {
    if (facility !== except) rows.push(Array.from(rowOf(solution.facilities, facility)));
  }
  return rows;
}

function otherPins({ posed }: Solved, facility: number): Place[] {
  return posed.question.edits.pinned.filter((place) => place !== posed.fixed[facility]);
}

function titleOf(solved: Solved, facility: number): string {
  const name = solved.names[facility];
  if (name === undefined) return `facility ${facility}`;
  return name.startsWith('near ') ? `the facility ${name}` : name;
}
