/** A bound this near to the cost, as a share of it, meets it but for rounding. */
const ROUNDING = 1e-9;

/** What a proven bound says of a solution. Where all solutions cost whole numbers, the bound is rounded up. */
export function certificate(cost: number, bound: number, wholeCosts = false): { lowerBound: number; gap: number } {
  const lowerBound = wholeCosts ? Math.ceil(bound) : bound;
  const enough = wholeCosts ? cost : cost * (1 - ROUNDING);
  return lowerBound >= enough ? { lowerBound: cost, gap: 0 } : { lowerBound, gap: cost / lowerBound - 1 };
}

export function isOptimal(cost: number, bound: number, wholeCosts?: boolean): boolean {
  return certificate(cost, bound, wholeCosts).gap === 0;
}
