import { parquetMetadataAsync, parquetSchema, type FileMetaData, type SchemaTree } from 'hyparquet';
import { pagesOf, wholeValuesOf } from '../columnar/parquet-pages.js';
import { readColumns } from '../columnar/read-columns.js';
import type { StoredColumn } from '../columnar/stored-column.js';
import { decodeGeometry, geoColumnsOf, type GeoColumn } from '../geo/geo-columns.js';
import { badFile, counted } from '../limits.js';
import { byteText, viewOf } from '../source/byte-reader.js';
import { randomAccess, type Input, type RandomAccess } from '../source/input.js';
import type { Table } from '../table/collector.js';

/** Plain columns, lists such as embeddings, and GeoParquet's geometries. */
export async function readParquet(input: Input): Promise<Table> {
  const file = await openParquet(input);
  const metadata = await parquetMetadataAsync(file);
  const rows = Number(metadata.num_rows);
  if (metadata.row_groups.reduce((sum, group) => sum + Number(group.num_rows), 0) !== rows)
    throw badFile(`its row groups do not hold the ${counted(rows, 'row')} that its footer announces.`);

  const root = parquetSchema(metadata);
  const geo = geometryColumns(metadata, root);
  const fields = root.children.map((child): StoredColumn => {
    const { name } = child.element;
    const isPlain = child.children.length === 0 && child.element.repetition_type !== 'REPEATED';
    const pages = (): AsyncGenerator<ArrayLike<unknown>> =>
      isPlain ? pagesOf(file, metadata, [root, child]) : wholeValuesOf(file, metadata, name);
    const geometry = geo.get(name);
    if (!geometry) return { name, field: name, kind: 'scalar', pages };
    const convert = (stored: unknown): unknown => decodeGeometry(stored, geometry.encoding);
    return { name, field: name, kind: 'geometry', crs: geometry.crs, pages, convert };
  });
  const leaves = root.children.flatMap((child, i) =>
    fields[i].kind === 'geometry' ? [fields[i]] : leafPaths([root, child]).map((path) => leafOf(file, metadata, path)),
  );
  return readColumns(input, { rows, leaves, fields, primary: [...geo].find(([, { primary }]) => primary)?.[0] });
}

async function openParquet(input: Input): Promise<RandomAccess> {
  const file = await randomAccess(input, 'Parquet');
  const tail = new Uint8Array(await file.slice(Math.max(0, file.byteLength - 8), file.byteLength));
  if (byteText(tail.subarray(4)) !== 'PAR1' || viewOf(tail).getUint32(0, true) > file.byteLength - 12) {
    throw badFile('it is cut short, encrypted or no Parquet file: it lacks the footer.');
  }
  return file;
}

/** By GeoParquet's metadata, or by Parquet's own geometry types. */
function geometryColumns(metadata: FileMetaData, root: SchemaTree): Map<string, GeoColumn> {
  const columns = geoColumnsOf(metadata.key_value_metadata?.find(({ key }) => key === 'geo')?.value);
  for (const { element } of root.children) {
    const type = element.logical_type;
    if ((type?.type === 'GEOMETRY' || type?.type === 'GEOGRAPHY') && !columns.has(element.name))
      columns.set(element.name, { encoding: 'wkb', crs: type.crs });
  }
  return columns;
}

function leafPaths(path: SchemaTree[]): SchemaTree[][] {
  const { children } = path.at(-1)!;
  return children.length === 0 ? [path] : children.flatMap((child) => leafPaths([...path, child]));
}

function leafOf(file: RandomAccess, metadata: FileMetaData, path: SchemaTree[]): StoredColumn {
  const elements = path.slice(1).map(({ element }) => element);
  const isList = elements.some((element) => element.repetition_type === 'REPEATED');
  // A list's inner levels have stock names.
  const isStock = (name: string): boolean => isList && /^(list|element|item|array|bag|array_element)$/.test(name);
  const names = elements.map(({ name }) => name).filter((name, i) => i === 0 || !isStock(name));
  const { type, logical_type: logical, converted_type: converted = '' } = elements.at(-1)!;
  const isNarrowFloat = type === 'FLOAT' || logical?.type === 'FLOAT16';
  return {
    name: names.join('.'),
    field: names[0],
    kind: isList ? 'list' : isNarrowFloat || type === 'DOUBLE' ? 'float' : 'scalar',
    narrow: isNarrowFloat || (!isList && /^U?INT_(8|16)$/.test(converted)),
    pages: () => pagesOf(file, metadata, path),
    convert: (stored) => unwrap(stored, isList),
  };
}

/** hyparquet wraps a value in an array for each group above it. */
function unwrap(stored: unknown, isList: boolean): unknown {
  let value = stored;
  while (Array.isArray(value) && value.length === 1 && (!isList || Array.isArray(value[0]))) value = value[0];
  if (!isList) return value;
  return !Array.isArray(value) ? [] : Array.isArray(value[0]) ? value.flat(8) : value;
}
