export interface ScaleBar {
  pixels: number;
  text: string;
}

/** The greatest of 1, 2 and 5 times a power of ten that is at most `value`. */
export function roundDown(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([5, 2].find((factor) => factor * power <= value) ?? 1);
}

/** A bar of a round length that fits in `mostPixels`. */
export function scaleBar(kmPerPixel: number, mostPixels: number): ScaleBar {
  const km = roundDown(kmPerPixel * mostPixels);
  const [length, unit] = km < 1 ? [1000 * km, 'm'] : [km, 'km'];
  return {
    pixels: km / kmPerPixel,
    text: `${length.toLocaleString('en-US', { maximumSignificantDigits: 1 })} ${unit}`,
  };
}
