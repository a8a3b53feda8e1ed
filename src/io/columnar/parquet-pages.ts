// hyparquet's own reader holds a whole row group as JavaScript arrays, which is gigabytes for embeddings.
// This one goes page by page.
import { parquetReadObjects, type ColumnMetaData, type FileMetaData, type SchemaTree } from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { parquetHeader, readPage } from 'hyparquet/src/column.js';
import { convert, DEFAULT_PARSERS } from 'hyparquet/src/convert.js';
import { quote } from '../../problem/errors.js';
import { fromWkb } from '../geo/geometry.js';
import { badFile, checkLimit } from '../limits.js';
import { ByteReader, viewOf } from '../source/byte-reader.js';
import type { RandomAccess } from '../source/input.js';
import { sliceable } from '../source/source.js';
import { unpackCheckedPage } from './parquet-runs.js';

const LARGEST_PAGE_HEADER = 1 << 16;
/** hyparquet's own parser of geometries does not know the flags of PostGIS's extended form. */
const PARSERS = { ...DEFAULT_PARSERS, geometryFromBytes: fromWkb, geographyFromBytes: fromWkb };

/** The values of one leaf of the schema, a page at a time. `path` runs from the root to the leaf. */
export async function* pagesOf(
  file: RandomAccess,
  metadata: FileMetaData,
  path: SchemaTree[],
): AsyncGenerator<ArrayLike<unknown>> {
  const name = path.at(-1)!.path.join('.');
  for (const group of metadata.row_groups) {
    if (Number(group.num_rows) === 0) continue;
    const chunk = group.columns.find(({ meta_data }) => meta_data?.path_in_schema.join('.') === name)?.meta_data;
    if (!chunk) throw badFile(`a row group lacks the column ${quote(name)}.`);
    yield* chunkPages(file, chunk, path);
  }
}

async function* chunkPages(
  file: RandomAccess,
  chunk: ColumnMetaData,
  schemaPath: SchemaTree[],
): AsyncGenerator<ArrayLike<unknown>> {
  const start = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
  const size = Number(chunk.total_compressed_size);
  if (!(start >= 0 && size >= 0 && start + size <= file.byteLength))
    throw badFile('it is damaged: a column lies outside the file.');
  const bytes = new ByteReader(sliceable(size, (from, to) => file.slice(start + from, start + to)).chunks, size);
  const { element } = schemaPath.at(-1)!;
  const decoder = { ...chunk, pathInSchema: chunk.path_in_schema, element, schemaPath, compressors, parsers: PARSERS };
  let dictionary;
  // A list may go on in the next page, so a page's last row waits for that.
  const isList = schemaPath.slice(1).some((node) => node.element.repetition_type === 'REPEATED');
  let unfinished: unknown[] = [];
  while (bytes.position < size - 1) {
    const reader = { view: viewOf(await bytes.peek(LARGEST_PAGE_HEADER)), offset: 0 };
    const header = parquetHeader(reader);
    const { num_values: values } = header.data_page_header ??
      header.data_page_header_v2 ??
      header.dictionary_page_header ?? { num_values: 0 };
    if (!(header.compressed_page_size >= 0) || (header.type !== 'DICTIONARY_PAGE' && values > chunk.num_values))
      throw badFile('it is damaged: a page has an impossible size.');
    checkLimit(Math.max(header.uncompressed_page_size, 8 * values), 'wholeFile', 'bytes in a Parquet page');
    reader.view = viewOf(await bytes.take(reader.offset + header.compressed_page_size, 'a Parquet page'));
    const stored = new Uint8Array(
      reader.view.buffer,
      reader.view.byteOffset + reader.offset,
      header.compressed_page_size,
    );
    const unpacked = header.type.startsWith('DATA_PAGE') && unpackCheckedPage(stored, header, chunk.codec, schemaPath);
    const { data = [] } = readPage(
      reader,
      header,
      unpacked ? { ...decoder, compressors: { [chunk.codec]: () => unpacked } } : decoder,
      dictionary,
      unfinished,
      0,
    );
    if (header.type === 'DICTIONARY_PAGE') dictionary = convert(data, decoder);
    else {
      unfinished = isList && Array.isArray(data) ? data.splice(-1) : [];
      yield data;
    }
  }
  yield unfinished;
}

/** The values of a nested column as objects and arrays, a row group at a time. */
export async function* wholeValuesOf(
  file: RandomAccess,
  metadata: FileMetaData,
  name: string,
): AsyncGenerator<unknown[]> {
  let rowStart = 0;
  for (const group of metadata.row_groups) {
    const rowEnd = rowStart + Number(group.num_rows);
    if (rowEnd === rowStart) continue;
    const rows = await parquetReadObjects({
      file,
      metadata,
      columns: [name],
      rowStart,
      rowEnd,
      compressors,
    });
    yield rows.map((row) => row[name]);
    rowStart = rowEnd;
  }
}
