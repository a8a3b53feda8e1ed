/** An address seen as an array, without a header or bounds checks. */
@unmanaged
export class List<T> {
  @inline
  @operator('[]')
  get(index: i32): T {
    return load<T>(this.at(index));
  }

  @inline
  @operator('[]=')
  set(index: i32, value: T): void {
    store<T>(this.at(index), value);
  }

  @inline
  at(index: i32): usize {
    return changetype<usize>(this) + <usize>index * sizeof<T>();
  }

  @inline
  from(index: i32): List<T> {
    return changetype<List<T>>(this.at(index));
  }

  /** The host passes address 0 for an array that it leaves out. */
  @inline
  get given(): bool {
    return changetype<usize>(this) !== 0;
  }
}

/** No index: the host reads it as 0xffffffff. */
export const NONE: i32 = -1;

export function listAt<T>(address: usize): List<T> {
  return changetype<List<T>>(address);
}

export function roundUp(value: i32, multiple: i32): i32 {
  return (value + multiple - 1) & -multiple;
}
