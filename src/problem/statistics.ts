/** The value with `share` of the values before it in rising order, or NaN if there are none. It sorts them in place. */
export function quantile(values: Float64Array | Float32Array, share: number): number {
  return values.sort()[Math.min(Math.floor(share * values.length), values.length - 1)] ?? NaN;
}

/** At most `most` of the values, evenly spaced, for a statistic that need not read them all. */
export function spacedSample(values: Float64Array, most: number): Float64Array {
  const stride = Math.max(1, Math.ceil(values.length / most));
  return Float64Array.from({ length: Math.ceil(values.length / stride) }, (_, at) => values[at * stride]);
}
