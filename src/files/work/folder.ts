// The work folder: all that passes between tasks, as records that are written once. A record is JSON, followed by the
// bytes of its typed arrays. That a task's record exists means that the task is done, which is all that resuming needs.
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { UflError } from '../../problem/errors.js';
import { Draft, frame, readFrame, readInto, withFile } from './disk.js';
import { type Shape, shape } from './shape.js';

const ARRAY_TYPES = { Float32Array, Float64Array, Uint32Array };
type Numbers = Float32Array | Float64Array | Uint32Array;

/** The name of a record that holds a `Content`. */
export type Name<Content> = string & { readonly content?: Content };

export const nameOf = <Content>(): Shape<Name<Content>> =>
  shape('the name of a work file', (value) => typeof value === 'string' && /^[a-z][a-z\d-]{0,80}$/.test(value));

/** Gives back a path that may be opened, and throws for any other. */
export type Guard = (path: string) => string;

interface Header {
  values: object;
  arrays: { field: string; type: keyof typeof ARRAY_TYPES; length: number }[];
}

/** An open record. */
export interface Opened<Content> {
  /** The fields that are no typed arrays. */
  values: Content;
  /** An array, or a range of it. */
  slice<Field extends keyof Content>(field: Field, first?: number, end?: number): Content[Field];
}

export class WorkFolder {
  constructor(
    readonly path: string,
    readonly guard: Guard = (any) => any,
  ) {}

  has(name: string): boolean {
    return existsSync(join(this.path, name));
  }

  /** A listing, unlike `has`, makes a network file system forget which files it found missing. */
  names(): Set<string> {
    return new Set(readdirSync(this.path));
  }

  /** The path for reading a file of the folder. */
  pathOf(name: string): string {
    if (!this.has(name)) throw this.damaged(name);
    return this.guard(join(this.path, name));
  }

  draft(name: string): Draft {
    return new Draft(join(this.path, name));
  }

  remove(...names: string[]): void {
    for (const name of names) rmSync(join(this.path, name), { force: true });
  }

  write<Content extends object>(name: Name<Content>, content: Content): Name<Content> {
    const entries = Object.entries(content);
    const arrays = entries.filter((entry): entry is [string, Numbers] => ArrayBuffer.isView(entry[1]));
    const header: Header = {
      values: Object.fromEntries(entries.filter(([, value]) => !ArrayBuffer.isView(value))),
      arrays: arrays.map(([field, array]) => ({ field, type: array[Symbol.toStringTag], length: array.length })),
    };
    const draft = this.draft(name);
    draft.append(frame(header));
    for (const [, array] of arrays) draft.append(array);
    draft.commit();
    return name;
  }

  read<Content extends object>(name: Name<Content>): Content {
    return this.open(name, ({ values, slice }, arrayFields) => ({
      ...values,
      ...Object.fromEntries(arrayFields.map((field) => [field, slice(field)])),
    }));
  }

  /** The fields that are no typed arrays. */
  values<Content extends object>(name: Name<Content>): Content {
    return this.open(name, ({ values }) => values);
  }

  /** Writes the record with `make` unless it exists. */
  async remember<Content extends object>(name: Name<Content>, make: () => Promise<Content>): Promise<Name<Content>> {
    return this.has(name) ? name : this.write(name, await make());
  }

  open<Content extends object, Result>(
    name: Name<Content>,
    use: (record: Opened<Content>, arrayFields: (keyof Content)[]) => Result,
  ): Result {
    return withFile(this.pathOf(name), (file) => {
      const head = readFrame<Header>(file, 0);
      if (!head) throw this.damaged(name);
      const { values, arrays } = head.value;
      const slice = (wanted: keyof Content, first = 0, end?: number): Numbers | undefined => {
        let position = head.end;
        for (const { field, type, length } of arrays) {
          const { BYTES_PER_ELEMENT } = ARRAY_TYPES[type];
          if (field === wanted) {
            const array = new ARRAY_TYPES[type]((end ?? length) - first);
            if (!readInto(file, array, position + first * BYTES_PER_ELEMENT)) throw this.damaged(name);
            return array;
          }
          position += length * BYTES_PER_ELEMENT;
        }
        return undefined;
      };
      return use(
        { values, slice } as Opened<Content>,
        arrays.map(({ field }) => field as keyof Content),
      );
    });
  }

  private damaged(name: string): UflError {
    return new UflError('invalid-file', `The work file ${join(this.path, name)} is missing or cut short.`);
  }
}
