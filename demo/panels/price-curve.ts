// The cost of service against the number of facilities. Each dot is a price, and a click on it sets that price.
import { scaleOf, tickText } from '../../src/io/chart.js';
import type { Pixel } from '../../src/io/map/symbols.js';
import { inWords } from '../../src/io/map/words.js';
import type { Outcome } from '../engine/engine.js';
import type { CurvePoint } from '../engine/price-curve.js';
import { byId, create, createSvg } from './dom.js';
import { amount, whole } from './format.js';

const PLOT = { left: 46, right: 324, top: 10, bottom: 200 };
const TOUCH_RADIUS = 13;

type Standing = Pick<Outcome, 'count' | 'serviceCost'>;

export class PriceCurve {
  private points: CurvePoint[] = [];
  private current?: Standing;
  private place?: (standing: Standing) => Pixel;

  constructor(private readonly setPrice: (price: number) => void) {}

  /** Prices that give the same count make one dot: the suggested one, or else the middle one. */
  show(points: CurvePoint[]): void {
    const counts = [...new Set(points.map(({ count }) => count))].filter((count) => count > 0).sort((a, b) => a - b);
    this.points = counts.map((count) => {
      const equals = points.filter((point) => point.count === count);
      return equals.find(({ suggested }) => suggested) ?? equals[equals.length >> 1];
    });
    byId('price-results').hidden = counts.length === 0;
    byId('price-rows').replaceChildren(...this.points.map((point) => this.rowOf(point)));
    this.draw();
  }

  /** Rings the solution that the page shows, if it lies within the chart. */
  showCurrent(current?: Standing): void {
    this.current = current;
    const [cx, cy] = (current && this.place?.(current)) ?? [NaN, NaN];
    const isInside = cx >= PLOT.left && cx <= PLOT.right && cy >= PLOT.top && cy <= PLOT.bottom;
    byId('price-current').replaceChildren(...(isInside ? [createSvg('circle', { cx, cy, r: 8.5 })] : []));
  }

  private draw(): void {
    const { points } = this;
    const costs = points.map(({ serviceCost }) => serviceCost);
    const counts = points.map(({ count }) => count);
    const across = scaleOf(counts, { log: true });
    const up = scaleOf([0, ...costs], {});
    const x = (count: number): number => PLOT.left + across.share(count) * (PLOT.right - PLOT.left);
    const y = (cost: number): number => PLOT.bottom - up.share(cost) * (PLOT.bottom - PLOT.top);
    const place = (this.place = ({ count, serviceCost }: Standing): Pixel => [x(count), y(serviceCost)]);
    byId('price-marks').replaceChildren(
      ...across.ticks
        .filter(Number.isInteger)
        .flatMap((tick) => [
          createSvg('path', { class: 'grid', d: `M${x(tick)} ${PLOT.top}V${PLOT.bottom}` }),
          createSvg('text', { x: x(tick), y: PLOT.bottom + 15, 'text-anchor': 'middle' }, tickText(tick)),
        ]),
      ...up.ticks.flatMap((tick) => [
        createSvg('path', { class: 'grid', d: `M${PLOT.left} ${y(tick)}H${PLOT.right}` }),
        createSvg('text', { x: PLOT.left - 6, y: y(tick) + 4, 'text-anchor': 'end' }, tickText(tick)),
      ]),
      createSvg('polyline', { points: points.flatMap(place).join(' ') }),
      ...points.map((point) => this.dotOf(point, place(point))),
    );
    this.showCurrent(this.current);
  }

  private dotOf({ price, count, suggested }: CurvePoint, [x, y]: Pixel): SVGElement {
    const isOnRight = x > (PLOT.left + PLOT.right) / 2;
    const label = {
      x: isOnRight ? 4 : 10,
      y: y < PLOT.top + 20 ? 4 : -12,
      'text-anchor': isOnRight ? 'middle' : 'start',
    };
    const dot = createSvg(
      'g',
      { class: suggested ? 'dot suggested' : 'dot', transform: `translate(${x} ${y})` },
      createSvg('title', {}, `${whole(count)} at a price of ${inWords(price)}`),
      createSvg('circle', { r: TOUCH_RADIUS, opacity: 0 }),
      createSvg('circle', { r: 4.5 }),
      ...(suggested ? [createSvg('text', label, 'Suggested')] : []),
    );
    dot.addEventListener('click', () => this.setPrice(price));
    return dot;
  }

  /** The table gives the keyboard and screen readers what the dots give the pointer. */
  private rowOf({ price, count, serviceCost, suggested }: CurvePoint): HTMLElement {
    const text = `${inWords(price)}${suggested ? ' (suggested)' : ''}`;
    const button = create('button', { className: 'link', ariaLabel: `Set the price to ${text}` }, text);
    button.addEventListener('click', () => this.setPrice(price));
    const cells = [whole(count), amount(serviceCost)].map((cell) => create('td', {}, cell));
    return create('tr', {}, create('th', { scope: 'row' }, button), ...cells);
  }
}
