/** 100 rings of radius 1, far apart. At a price of 1,000 each gets one facility, at its centre. */
export const PRICE = 1000;
export const OPTIMUM = 100 * PRICE + 40_000;
export const rings = Array.from({ length: 40_000 }, (_, i) => {
  const angle = (2 * Math.PI * Math.floor(i / 100)) / 400;
  return [100 * (i % 10) + Math.cos(angle), 100 * (Math.floor(i / 10) % 10) + Math.sin(angle)];
});
export const ringsCsv = `x,y\n${rings.join('\n')}\n`;
