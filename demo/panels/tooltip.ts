import type { FacilityFacts } from '../engine/solved.js';
import { clamp } from '../view/camera.js';
import { byId, create } from './dom.js';
import { amount, percent, whole } from './format.js';
import type { Units } from './units.js';

const MARGIN = 16;

export function hideTooltip(): void {
  byId('tooltip').hidden = true;
}

export function showTooltip([x, y]: [number, number], facts: FacilityFacts, units: Units): void {
  const tooltip = byId('tooltip');
  const { facility, name, kind, points, load, full, meanDistance, farthest, cost } = facts;
  const lines = [
    ['Points', whole(points)],
    ...(load === points ? [] : [['Load', amount(load)]]),
    ...(full === undefined ? [] : [['Full', percent(full)]]),
    ['Mean distance', `${amount(meanDistance)} ${units.distance}`],
    ['Farthest', `${amount(farthest)} ${units.distance}`],
    ['Cost', amount(cost)],
  ];
  tooltip.replaceChildren(
    ...(name === undefined ? [] : [create('strong', {}, name)]),
    create('p', {}, `Facility ${facility}${kind === 'new' ? '' : `, ${kind}`}`),
    create('dl', {}, ...lines.flatMap(([term, value]) => [create('dt', {}, term), create('dd', {}, value)])),
  );
  tooltip.hidden = false;
  const { offsetWidth: width, offsetHeight: height } = tooltip;
  const top = y + 2 * MARGIN + height < innerHeight ? y + MARGIN : y - MARGIN - height;
  tooltip.style.translate = `${Math.round(clamp(x + MARGIN, 0, innerWidth - width - MARGIN))}px ${Math.round(top)}px`;
}
