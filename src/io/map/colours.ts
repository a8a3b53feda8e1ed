/** The colours of a picture, on a light or a dark page. */
export interface MapColours {
  /** The colours that facilities and their clients share. */
  groups: string[];
  paper: string;
  ink: string;
  muted: string;
  sea: string;
  land: string;
  border: string;
}

export const GROUP_COLOURS = 12;

export const LIGHT: MapColours = {
  groups: '#3b86e3 #f08c22 #27a96b #e8507a #9a6fea #d1ac12 #17b0bd #dc68c4 #7db52c #e55c3a #626ddf #b58550'.split(' '),
  paper: '#ffffff',
  ink: '#182033',
  muted: '#586379',
  sea: '#dce8f3',
  land: '#fbfaf6',
  border: '#aab3c0',
};

export const DARK: MapColours = {
  groups: '#5aa9ff #ff9f45 #4fd690 #ff6b8b #b592ff #f5dc5b #3fd8e0 #f78ae0 #a9e05a #ff7657 #8a94ff #f0c9a0'.split(' '),
  paper: '#0a0e17',
  ink: '#f2f5fa',
  muted: '#a3aec4',
  sea: '#0e1626',
  land: '#1d2636',
  border: '#46546f',
};

/** With more groups than this, the quadratic search is slow and the groups are too small to tell apart anyway. */
const MOST_SEARCHED = 6000;

/**
 * Gives each group in turn the colour whose nearest earlier use is farthest away, so that neighbours differ.
 * Each centre takes `stride` numbers, of which at most three are its position. `kept` are colours that are settled.
 */
export function spreadColours(
  centres: ArrayLike<number>,
  stride: number,
  kept = new Map<number, number>(),
): Uint32Array<ArrayBuffer> {
  const colours = Uint32Array.from(
    { length: centres.length / stride },
    (_, group) => kept.get(group) ?? group % GROUP_COLOURS,
  );
  if (colours.length > MOST_SEARCHED) return colours;
  const axes = Math.min(3, stride);
  const coloured = [...kept.keys()];
  const nearest = new Float64Array(GROUP_COLOURS);
  for (let group = 0; group < colours.length; group++) {
    if (kept.has(group)) continue;
    nearest.fill(Infinity);
    for (const other of coloured) {
      let squared = 0;
      for (let axis = 0; axis < axes; axis++)
        squared += (centres[stride * group + axis] - centres[stride * other + axis]) ** 2;
      nearest[colours[other]] = Math.min(nearest[colours[other]], squared);
    }
    colours[group] = nearest.indexOf(Math.max(...nearest));
    coloured.push(group);
  }
  return colours;
}
