import { inWords } from '../../src/io/map/words.js';
import type { Outcome } from '../engine/engine.js';
import type { FacilityFacts } from '../engine/solved.js';
import type { Change } from '../engine/what-if.js';
import type { Aim } from '../scene.js';
import { byId } from './dom.js';
import { titleOf, whole } from './format.js';

/** Pinning, adding and removing a facility, and what that did to the cost. */
export class WhatIfPanel {
  private readonly addButton = byId('add');
  private selected?: FacilityFacts;

  constructor(private readonly propose: (change: Change) => void) {
    const changeSelected = (action: 'pin' | 'unpin' | 'remove') => (): void =>
      this.selected && propose({ action, facility: this.selected.facility });
    for (const action of ['pin', 'unpin', 'remove'] as const)
      byId(action).addEventListener('click', changeSelected(action));
    this.addButton.addEventListener('click', () => this.setAdding(!this.isAdding));
  }

  get isAdding(): boolean {
    return this.addButton.ariaPressed === 'true';
  }

  setAdding(adding: boolean): void {
    this.addButton.ariaPressed = String(adding);
    byId('adding').hidden = !adding;
    if (adding) byId('stage').focus({ preventScroll: true });
  }

  addAt(aim: Aim): void {
    this.setAdding(false);
    this.propose({ action: 'add', aim });
  }

  showSelected(facts?: FacilityFacts): void {
    this.selected = facts;
    byId('selection').hidden = !facts;
    if (!facts) return;
    byId('selection-name').textContent = titleOf(facts);
    byId('pin').hidden = facts.kind !== 'new';
    byId('unpin').hidden = facts.kind !== 'pinned';
  }

  showOutcome(outcome: Outcome | undefined, costUnit: string): void {
    const { comparison, pinned = 0, excluded = 0, cost = 0 } = outcome ?? {};
    byId('what-if').hidden = !comparison && pinned + excluded === 0;
    byId('undo').hidden = !comparison?.canUndo;
    const edits = [pinned > 0 && `${whole(pinned)} pinned`, excluded > 0 && `${whole(excluded)} removed`];
    byId('what-if-action').textContent = comparison
      ? `${comparison.description}:`
      : `Your changes: ${edits.filter(Boolean).join(', ')}`;
    const change = byId('what-if-change');
    change.textContent = comparison ? describeChange(comparison.before.cost, cost, costUnit) : '';
    change.dataset.sign = String(comparison ? Math.sign(shareOfChange(comparison.before.cost, cost)) : 0);
    const original = comparison?.original;
    byId('what-if-total').textContent = original ? `All changes: ${describeChange(original.cost, cost, costUnit)}` : '';
  }
}

/** A change that rounding alone could make counts as none. */
function shareOfChange(before: number, after: number): number {
  return Math.abs(after - before) <= 1e-7 * before ? 0 : (after - before) / before;
}

function describeChange(before: number, after: number, unit: string): string {
  const share = shareOfChange(before, after);
  if (share === 0) return 'the same cost';
  const sign = share > 0 ? '+' : '−';
  const percent = Math.abs(share).toLocaleString('en', { style: 'percent', maximumSignificantDigits: 2 });
  return `cost ${sign}${inWords(Math.abs(after - before))} ${unit}${before > 0 ? ` (${sign}${percent})` : ''}`;
}
