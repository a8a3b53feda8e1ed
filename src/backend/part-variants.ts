// Variants of a part's solution differ in a few regions only, so each is kept as its changes to one state.
import type { PartState, Variant } from './part-task.js';

const FIELDS = ['isOpen', 'positions', 'sites', 'labels', 'distances'] as const;

export function changesBetween(base: PartState, other: PartState): Variant['changes'] {
  const changesOf = (field: keyof PartState): Variant['changes'][typeof field] => {
    const before = base[field];
    const after = other[field];
    const indices: number[] = [];
    for (let index = 0; index < after.length; index++) if (after[index] !== before[index]) indices.push(index);
    const values = new Float64Array(indices.length);
    for (let i = 0; i < indices.length; i++) values[i] = after[indices[i]];
    return { indices: Uint32Array.from(indices), values };
  };
  return Object.fromEntries(FIELDS.map((field) => [field, changesOf(field)])) as Variant['changes'];
}

/** Turns the state that the variant was taken against into the variant. */
export function applyVariant(state: PartState, { changes }: Variant): void {
  for (const field of FIELDS) {
    const { indices, values } = changes[field];
    for (let i = 0; i < indices.length; i++) state[field][indices[i]] = values[i];
  }
}
