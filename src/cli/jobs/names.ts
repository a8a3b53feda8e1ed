import { quote, UflError } from '../../problem/errors.js';

/** The library knows clients and nodes by their numbers, which the files of pairs and edges do not show. */
export async function withNames<Result>(
  names: { at(row: number): string | undefined },
  solving: Promise<Result>,
): Promise<Result> {
  try {
    return await solving;
  } catch (error) {
    if (!(error instanceof UflError)) throw error;
    const message = error.message
      .replace(/(?<=at node )\d+/g, (node) => quote(names.at(Number(node))))
      .replace(/(?<=client |that )of row (\d+)/g, (_words, row) => `named ${quote(names.at(Number(row)))}`);
    throw message === error.message ? error : new UflError(error.code, message);
  }
}
