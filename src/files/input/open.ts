// The first stage of every call: all files become one dataset.
import type { Table } from '../../io/table/collector.js';
import { sumOf } from '../../problem/groups.js';
import type { Coordinator } from '../coordinator.js';
import type { Model, Reading } from '../tasks/open.js';
import type { Glimpse } from './blocks.js';
import { DATASET, Dataset, type DatasetRecord } from './dataset.js';
import type { InputFile } from './list.js';

export interface OpenInput {
  dataset: Dataset;
  /** The start of the first file, which names the columns. */
  first: Table;
  reading: Reading;
  skipped: number;
}

export async function openInput(
  coordinator: Coordinator,
  files: InputFile[],
  options: Reading,
  { block: first, hasRecords }: Glimpse,
): Promise<OpenInput> {
  const { folder } = coordinator;
  const { columns, metric, crs } = first;
  const reading = { ...options, preferredColumns: files.length > 1 ? columns : undefined };
  const model = await folder.remember<Model>('model', async () => ({
    name: files[0].name,
    columns,
    metric,
    crs,
    reading,
  }));
  const stage = { title: 'read', name: 'file', share: hasRecords ? 0.002 : 0.3 };
  const requests = files.map((file) => ({ file, model }));
  const opened = (await coordinator.tasks('open', stage, requests)).map((name) => folder.read(name));

  const told = new Set<string>();
  const notes = opened.map((file, i) => (i === 0 ? [...first.notes, ...file.notes] : file.notes));
  notes.forEach((list, i) => {
    for (const note of list) {
      if (!told.has(note)) coordinator.options.warn(`${files[i].name}: ${note}`);
      told.add(note);
    }
  });
  await folder.remember<DatasetRecord>(DATASET, async () => ({
    files: opened,
    metric: options.metric ?? metric,
    dimensions: first.points.dimensions,
    wide: opened.some(({ wide }) => wide),
  }));
  return { dataset: new Dataset(folder), first, reading, skipped: sumOf(opened.map(({ skipped }) => skipped)) };
}
