// The parts that are used of libraries that bring no types.
declare module 'shpjs' {
  export function parseShp(shp: Uint8Array): unknown[];
  export function parseDbf(dbf: Uint8Array, encoding?: string): Record<string, unknown>[];
}

declare module 'lz4js' {
  const lz4: { decompressFrame(packed: Uint8Array, unpacked: Uint8Array): number };
  export default lz4;
}
