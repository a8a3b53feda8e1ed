/** What went wrong, for programs. The values never change their meaning. */
export type UflErrorCode =
  | 'invalid-input'
  | 'invalid-option'
  | 'invalid-file'
  | 'infeasible'
  | 'too-large'
  | 'over-budget'
  | 'write-failed'
  | 'gpu-unavailable'
  | 'gpu-failed'
  | 'worker-failed'
  | 'wasm-unavailable'
  | 'aborted'
  | 'disposed';

/** The error that every call of this package raises. The message names the cause and the place. */
export class UflError extends Error {
  override readonly name = 'UflError';

  constructor(
    readonly code: UflErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** A value as an error message shows it. */
export function quote(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'object' && value !== null)
    return Array.isArray(value) || ArrayBuffer.isView(value) ? 'an array' : 'an object';
  return String(value);
}

export function badOption(name: string, expected: string, value: unknown): UflError {
  return new UflError('invalid-option', `${name} must be ${expected}, but is ${quote(value)}.`);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
