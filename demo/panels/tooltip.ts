import type { FacilityFacts } from '../engine/solved.js';
import { clamp } from '../view/camera.js';
import { byId, create } from './dom.js';
import { amount, whole } from './format.js';

const MARGIN = 16;

export function hideTooltip(): void {
  byId('tooltip').hidden = true;
}

/** `unit` follows distances. */
export function showTooltip(facility: number, [x, y]: [number, number], facts: FacilityFacts, unit: string): void {
  const tooltip = byId('tooltip');
  const lines = [
    ...(facts.name ? [[facts.weight === undefined ? 'Nearest' : 'Largest', facts.name]] : []),
    ['Points', whole(facts.points)],
    ...(facts.weight === undefined ? [] : [['Weight', amount(facts.weight)]]),
    ['Mean distance', amount(facts.meanDistance) + unit],
    ['Cost', amount(facts.cost)],
  ];
  tooltip.replaceChildren(
    create('strong', {}, `Facility ${facility}`),
    create('dl', {}, ...lines.flatMap(([term, value]) => [create('dt', {}, term), create('dd', {}, value)])),
  );
  tooltip.hidden = false;
  const { offsetWidth: width, offsetHeight: height } = tooltip;
  const top = y + 2 * MARGIN + height < innerHeight ? y + MARGIN : y - MARGIN - height;
  tooltip.style.translate = `${Math.round(clamp(x + MARGIN, 0, innerWidth - width - MARGIN))}px ${Math.round(top)}px`;
}
