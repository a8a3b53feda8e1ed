import { encodeFacilities, encodeLabels, type OutputFormat } from 'ufl-webgpu/io';
import { layOut } from '../../src/io/map/figure.js';
import { atlasScaleOf, drawFigure } from '../../src/io/plot.js';
import { fetchAtlas } from '../atlas.js';
import type { Solved } from './solved.js';

export function tableFile({ solution, context }: Solved, what: 'facilities' | 'labels', format: OutputFormat): Blob {
  return new Blob([...(what === 'labels' ? encodeLabels : encodeFacilities)(solution, format, context)]);
}

/** The picture that `--plot` draws. */
export async function pictureFile({ solution, context, posed }: Solved): Promise<Blob> {
  const figure = layOut(posed.question.dataset.points, solution, context);
  const scale = atlasScaleOf(figure);
  const atlas = scale && (await fetchAtlas(scale));
  return new Blob([drawFigure(figure, solution, { ...context, atlas: atlas && (() => atlas) })], {
    type: 'image/svg+xml',
  });
}
