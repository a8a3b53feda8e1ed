// What charts and maps share as SVG documents.
import { DARK, LIGHT, type MapColours } from './map/colours.js';

export function escapeXml(text: string): string {
  return text
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ')
    .replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Style rules for light pages, then for dark ones. A viewer that knows no schemes takes the light rules. */
export function themed(rules: (colours: MapColours) => string): string {
  return `${rules(LIGHT)}\n@media (prefers-color-scheme:dark){${rules(DARK)}}\n`;
}

/** The picture brings its own background, so it reads on any page, whichever scheme the viewer reports. */
const STYLE = themed(({ paper, ink }) => `svg{background:${paper}}.paper{fill:${paper}}text{fill:${ink}}`);

/** It has no size of its own, so it fills whatever shows it. */
export function svgDocument(width: number, height: number, title: string, style: string, body: string[]): string {
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" role="img" font-family="system-ui,Arial,sans-serif" font-size="13">`,
    `<title>${escapeXml(title)}</title><style>${STYLE}${style}</style>`,
    `<rect class="paper" width="${width}" height="${height}"/>`,
    ...body,
    '</svg>\n',
  ].join('\n');
}
