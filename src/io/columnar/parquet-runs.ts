// hyparquet trusts the length of each run of levels or dictionary indices, so one damaged byte could
// keep it busy for minutes.
import type { CompressionCodec, PageHeader, SchemaTree } from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { decompressPage } from 'hyparquet/src/datapage.js';
import { getMaxDefinitionLevel, getMaxRepetitionLevel } from 'hyparquet/src/schema.js';
import { readVarInt } from 'hyparquet/src/thrift.js';
import { badFile } from '../limits.js';
import { viewOf } from '../source/byte-reader.js';

/** Writers pad the last run of a page. */
const MOST_PADDING = 4096;

/** Refuses a data page with a run that is longer than the page. Gives the page's compressed part, unpacked. */
export function unpackCheckedPage(
  stored: Uint8Array,
  header: PageHeader,
  codec: CompressionCodec,
  path: SchemaTree[],
): Uint8Array {
  const { data_page_header_v2: second, uncompressed_page_size: size } = header;
  const { num_values: count, encoding } = (header.type === 'DATA_PAGE' ? header.data_page_header : second)!;
  const widths = [getMaxRepetitionLevel(path), getMaxDefinitionLevel(path)].map((level) => 32 - Math.clz32(level));
  let page: Uint8Array;
  let at = 0;
  if (header.type === 'DATA_PAGE') {
    page = decompressPage(stored, size, codec, compressors);
    for (const width of widths.filter(Boolean)) {
      checkRuns(page.subarray(at + 4), width, count);
      at += 4 + viewOf(page).getUint32(at, true);
    }
  } else {
    const {
      repetition_levels_byte_length: repetitions,
      definition_levels_byte_length: definitions,
      is_compressed: compressed,
    } = second!;
    if (!(repetitions >= 0 && definitions >= 0)) throw badFile('it is damaged: a page has an impossible size.');
    widths.forEach((width, i) => {
      if (width > 0) checkRuns(stored.subarray(i * repetitions), width, count);
    });
    const levels = repetitions + definitions;
    page = stored.subarray(levels);
    if (compressed !== false && size > levels) page = decompressPage(page, size - levels, codec, compressors);
  }
  if (/RLE|DICTIONARY/.test(encoding)) {
    const truths = path.at(-1)!.element.type === 'BOOLEAN';
    checkRuns(page.subarray(at + (truths ? 4 : 1)), truths ? 1 : page[at], count);
  }
  return page;
}

function checkRuns(bytes: Uint8Array, width: number, count: number): void {
  const reader = { view: viewOf(bytes), offset: 0 };
  for (let seen = 0; seen < count && reader.offset < bytes.length;) {
    const run = readVarInt(reader);
    const [packed, length] = [run & 1, run >>> 1];
    seen += packed ? 8 * length : length;
    if (seen > count + MOST_PADDING) throw badFile('it is damaged: a page holds more values than it announces.');
    reader.offset += packed ? Math.max(1, length * width) : Math.ceil(width / 8);
  }
}
