import { wrap } from 'comlink';
import { App } from './app.js';
import type { Engine } from './engine/engine.js';
import { byId, setUpTabs } from './panels/dom.js';
import { ZOOM_STEP } from './view/gestures.js';

const worker = new Worker(new URL('worker.js', import.meta.url), { type: 'module' });
const engine = wrap<Engine>(worker);
const app = new App(engine);
const { viewer } = app.inspector;
worker.addEventListener('error', ({ message }) =>
  app.activity.showProblem(`The solver's worker failed${message ? `: ${message}` : ''}. Reload the page.`),
);

const clicks: Record<string, () => unknown> = {
  finish: () => engine.finish(),
  certify: () => app.certify(),
  measure: () => app.chartDimensions(),
  sweep: () => app.chartPrices(),
  undo: () => app.undo(),
  'clear-edits': () => app.clearEdits(),
  deselect: () => app.inspector.dismiss(),
  race: () => app.compare(),
  'save-facilities': () => app.download('facilities'),
  'save-labels': () => app.download('labels'),
  'save-picture': () => app.download('picture'),
  'zoom-in': () => viewer.zoomBy(ZOOM_STEP),
  'zoom-out': () => viewer.zoomBy(1 / ZOOM_STEP),
  home: () => viewer.resetCamera(),
};
for (const [id, action] of Object.entries(clicks)) byId(id).addEventListener('click', action);
byId('colour-by').addEventListener('change', () => app.inspector.paint());
byId('markers').addEventListener('change', () => viewer.setMarkersShown(byId<HTMLInputElement>('markers').checked));
setUpTabs();

byId('threads').textContent = crossOriginIsolated
  ? ''
  : 'This host does not isolate the page, so the CPU solves on one thread.';
void app.start();
