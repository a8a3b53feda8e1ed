// A text with a name on each line, for the rows of a file that has no room for names.
import { badFile } from '../limits.js';
import type { Input } from '../source/input.js';
import { Lines } from '../text/lines.js';

export interface NameFile {
  names: string[];
  notes: string[];
}

/** A line is taken as it stands, so an empty one is a row without a name. */
export async function listNames(input: Input): Promise<NameFile> {
  const names: string[] = [];
  const lines = new Lines(input);
  await lines.forEach((line) => {
    if (line.includes('\0'))
      throw badFile(`line ${lines.number} holds binary data, but names must be text, one on each line.`);
    names.push(line);
  });
  return { names, notes: input.notes };
}
