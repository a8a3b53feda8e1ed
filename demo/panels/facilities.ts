import type { FacilityFacts, Order, SortKey } from '../engine/solved.js';
import { currentTheme, darkScheme } from '../view/theme.js';
import { byId, create } from './dom.js';
import { columnFormat, percent, titleOf, whole } from './format.js';
import { symbolIcon } from './symbol-icon.js';

const PAGE_ROWS = 50;

export interface TableListener {
  list(order: Order, first: number, end: number): Promise<FacilityFacts[]>;
  /** The pointer or the focus is on a facility's row, or on none (-1). */
  pointed(facility: number): void;
  chosen(facility: number): void;
}

/** The table of facilities, a page at a time. The worker sorts them. */
export class FacilityTable {
  private readonly body = byId<HTMLTableSectionElement>('facility-rows');
  private readonly headings = [...document.querySelectorAll<HTMLElement>('#facility-table th[data-key]')];
  private order: Order = { key: 'load', descending: true };
  private count = 0;
  private first = 0;
  private selected = -1;

  constructor(private readonly listener: TableListener) {
    for (const heading of this.headings)
      heading.addEventListener('click', () => this.sortBy(heading.dataset.key as SortKey));
    byId('earlier-rows').addEventListener('click', () => this.turnTo(this.first - PAGE_ROWS));
    byId('later-rows').addEventListener('click', () => this.turnTo(this.first + PAGE_ROWS));
    const facilityAt = ({ target }: Event): number => Number((target as Element).closest('tr')?.dataset.facility ?? -1);
    for (const type of ['pointerover', 'focusin'])
      this.body.addEventListener(type, (event) => listener.pointed(facilityAt(event)));
    for (const type of ['pointerleave', 'focusout']) this.body.addEventListener(type, () => listener.pointed(-1));
    this.body.addEventListener('click', (event) => listener.chosen(facilityAt(event)));
    darkScheme.addEventListener('change', () => this.turnTo(this.first));
  }

  /** For a new solution with this many facilities. */
  show(count: number): Promise<void> {
    this.count = count;
    return this.turnTo(0);
  }

  showSelected(facility: number): void {
    this.selected = facility;
    for (const row of this.body.rows) row.ariaCurrent = String(Number(row.dataset.facility) === facility);
  }

  private sortBy(key: SortKey): Promise<void> {
    this.order = { key, descending: key === this.order.key ? !this.order.descending : key !== 'name' };
    return this.turnTo(0);
  }

  private async turnTo(first: number): Promise<void> {
    const { order, count } = this;
    const end = Math.min(count, first + PAGE_ROWS);
    this.first = first;
    const rows = await this.listener.list(order, first, end);
    this.body.replaceChildren(...rowsOf(rows));
    this.showSelected(this.selected);
    const direction = order.descending ? 'descending' : 'ascending';
    for (const heading of this.headings) heading.ariaSort = heading.dataset.key === order.key ? direction : null;
    byId('full-heading').hidden = rows[0]?.full === undefined;
    byId('pages').hidden = count <= PAGE_ROWS;
    byId('page').textContent = `${whole(first + 1)} to ${whole(end)} of ${whole(count)}`;
    byId<HTMLButtonElement>('earlier-rows').disabled = first === 0;
    byId<HTMLButtonElement>('later-rows').disabled = end === count;
  }
}

function rowsOf(page: FacilityFacts[]): HTMLTableRowElement[] {
  const loadText = columnFormat(page.map(({ load }) => load));
  const distanceText = columnFormat(page.flatMap(({ meanDistance, farthest }) => [meanDistance, farthest]));
  return page.map((facts) => {
    const { facility, kind, colour, load, meanDistance, farthest, full } = facts;
    const icon = symbolIcon(kind, 5, currentTheme().groups[colour]);
    const name = create('button', { title: titleOf(facts) }, icon, create('span', {}, titleOf(facts)));
    const figures = [loadText(load), distanceText(meanDistance), distanceText(farthest)];
    if (full !== undefined) figures.push(percent(full));
    const row = create(
      'tr',
      {},
      create('th', { scope: 'row' }, name),
      ...figures.map((text) => create('td', {}, text)),
    );
    row.dataset.facility = String(facility);
    return row;
  });
}
