type Numbers = Float32Array | Float64Array | Uint32Array;

/** One or more arrays after each other, in the type of the widest. */
export function joinArrays<Values extends Numbers>(arrays: Values[]): Values {
  const model = arrays.find(({ BYTES_PER_ELEMENT }) => BYTES_PER_ELEMENT === 8) ?? arrays[0];
  const joined = new (model.constructor as new (length: number) => Values)(
    arrays.reduce((sum, { length }) => sum + length, 0),
  );
  let filled = 0;
  for (const array of arrays) {
    joined.set(array, filled);
    filled += array.length;
  }
  return joined;
}
