// Finds room for names beside their facilities.
import type { Pixel } from './symbols.js';

export const LABEL_FONT_PIXELS = 12;
export const NAME_SEPARATOR = ' · ';
const LINE_PIXELS = 14;
const GAP = 3;
const MOST_CHARACTERS = 30;
/** The frame holds one name for this many square pixels, so that names leave the picture in sight. */
const AREA_PER_LABEL = 10_000;
/** Only the leading marks are tried, which bounds the work. */
const MOST_TRIED = 300;

export interface Box {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

export interface Mark {
  at: Pixel;
  radius: number;
  name?: string;
}

export interface Label {
  text: string;
  /** A point on the baseline: where the text starts, has its middle or ends. */
  at: Pixel;
  anchor: 'start' | 'middle' | 'end';
}

/** A guess that needs no font. Most scripts of East Asia are twice as wide as Latin. */
export function guessWidth(text: string): number {
  return LABEL_FONT_PIXELS * [...text].reduce((sum, letter) => sum + (letter >= '\u2e80' ? 1.05 : 0.6), 0);
}

/** A list of names is cut between two of them, where it can be. */
export function shortened(text: string): string {
  const letters = [...text.slice(0, 4 * MOST_CHARACTERS)];
  if (letters.length <= MOST_CHARACTERS) return text;
  const start = letters.slice(0, MOST_CHARACTERS - 1).join('');
  const cut = start.lastIndexOf(NAME_SEPARATOR);
  return cut > 0 ? start.slice(0, cut) : `${start}…`;
}

const overlap = (a: Box, b: Box): boolean =>
  a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
const encloses = (outer: Box, inner: Box): boolean =>
  inner.left >= outer.left && inner.right <= outer.right && inner.top >= outer.top && inner.bottom <= outer.bottom;

function boxOfMark({ at: [x, y], radius }: Mark): Box {
  return { left: x - radius, top: y - radius, right: x + radius, bottom: y + radius };
}

function boxOfLabel({ at: [x, y], anchor }: Label, width: number): Box {
  const left = x - width * { start: 0, middle: 0.5, end: 1 }[anchor];
  return { left, top: y + GAP - LINE_PIXELS, right: left + width, bottom: y + GAP };
}

/** To the right, to the left, above and below. */
function positionsAround({ at: [x, y], radius }: Mark, text: string): Label[] {
  const reach = radius + GAP;
  return [
    { text, at: [x + reach, y + 4], anchor: 'start' },
    { text, at: [x - reach, y + 4], anchor: 'end' },
    { text, at: [x, y - reach - GAP], anchor: 'middle' },
    { text, at: [x, y + reach + LINE_PIXELS - GAP], anchor: 'middle' },
  ];
}

/**
 * Names the marks in their order. A name is left out if it would leave `frame`, or cover a mark, a name or a `reserved`
 * box.
 */
export function placeLabels(marks: Mark[], frame: Box, reserved: Box[] = [], widthOf = guessWidth): Label[] {
  const tried = marks.slice(0, MOST_TRIED);
  const taken = [...reserved, ...tried.map(boxOfMark)];
  const most = ((frame.right - frame.left) * (frame.bottom - frame.top)) / AREA_PER_LABEL;
  const labels: Label[] = [];
  for (const mark of tried) {
    if (!mark.name) continue;
    const text = shortened(mark.name);
    const width = widthOf(text);
    const label = positionsAround(mark, text).find((position) => {
      const box = boxOfLabel(position, width);
      return encloses(frame, box) && !taken.some((other) => overlap(box, other));
    });
    if (!label) continue;
    taken.push(boxOfLabel(label, width));
    if (labels.push(label) >= most) break;
  }
  return labels;
}
