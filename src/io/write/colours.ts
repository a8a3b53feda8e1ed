const COLOUR_COUNT = 60;

/** Hues a golden angle apart, at three mid lightnesses that show on white and on black. */
const PALETTE = Array.from({ length: COLOUR_COUNT }, (_nothing, i) => {
  const hue = 210 + i * 137.508;
  const lightness = [0.5, 0.42, 0.62][i % 3];
  const swing = 0.7 * Math.min(lightness, 1 - lightness);
  return [0, 8, 4].map((channel) => {
    const sector = (channel + hue / 30) % 12;
    return Math.round(255 * (lightness - swing * Math.max(-1, Math.min(sector - 3, 9 - sector, 1))));
  });
});

/** Red, green and blue from 0 to 255. */
export const clusterColour = (cluster: number): number[] => PALETTE[cluster % COLOUR_COUNT];
export const cssColour = (cluster: number): string => `rgb(${clusterColour(cluster).join()})`;
