/** 100 rings of radius 1, far apart. At a price of 1,000 each gets one facility, at its centre. */
export const PRICE = 1000;
export const optimumOf = (count) => 100 * PRICE + count;

/** Point counts: one that is worth starting threads for, and one that is quick on a software GPU. */
export const [MANY, FEW] = [40_000, 2000];

export function ringsCsv(count) {
  const rows = Array.from({ length: count }, (_, i) => {
    const angle = (2 * Math.PI * Math.floor(i / 100)) / (count / 100);
    return [100 * (i % 10) + Math.cos(angle), 100 * (Math.floor(i / 10) % 10) + Math.sin(angle)];
  });
  return `x,y\n${rows.join('\n')}\n`;
}
