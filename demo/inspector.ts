import type { Remote } from 'comlink';
import type { Engine, Outcome } from './engine/engine.js';
import type { ColourBy } from './engine/paint.js';
import type { Change } from './engine/what-if.js';
import { byId, chosenRadio } from './panels/dom.js';
import { FacilityTable } from './panels/facilities.js';
import { whole } from './panels/format.js';
import { Legend } from './panels/legend.js';
import { hideTooltip, showTooltip } from './panels/tooltip.js';
import type { Units } from './panels/units.js';
import { WhatIfPanel } from './panels/what-if.js';
import type { Cloud } from './scene.js';
import { Viewer, type Hover } from './view/viewer.js';

export interface InspectorListener {
  proposed(change: Change): void;
  failed(error: unknown): void;
}

/** Shows a solution, and keeps the picture, the table and the "what if" controls on the same facility. */
export class Inspector {
  readonly viewer: Viewer;
  private readonly whatIf: WhatIfPanel;
  private readonly legend = new Legend();
  private readonly table = new FacilityTable({
    list: (...page) => this.engine.list(...page),
    pointed: (facility) => this.viewer.highlight(facility),
    chosen: (facility) => {
      this.viewer.bringIntoView(facility);
      void this.select(facility);
    },
  });
  private units: Units = { distance: '', load: '', cost: '' };
  private outcome?: Outcome;
  private hover?: Hover;
  private selected = -1;

  constructor(
    private readonly engine: Remote<Engine>,
    { proposed, failed }: InspectorListener,
  ) {
    this.whatIf = new WhatIfPanel((change) => {
      this.dismiss();
      proposed(change);
    });
    this.viewer = new Viewer(
      { points: byId('canvas'), backdrop: byId('backdrop'), overlay: byId('overlay') },
      byId('stage'),
      {
        hovered: (hover) => void this.showHover(hover),
        picked: (facility, aim) => (this.whatIf.isAdding ? this.whatIf.addAt(aim) : void this.select(facility)),
        dismissed: () => this.dismiss(),
        framed: (frame) => {
          this.legend.show(frame);
          return [byId('legend').getBoundingClientRect()];
        },
        drawing: ({ name, capacity }, points) => {
          byId('drawing').textContent =
            `${points > capacity ? `A sample of ${whole(capacity)} points is drawn` : 'Drawn'} with ${name}.`;
        },
        failed,
      },
    );
  }

  showCloud(cloud: Cloud, units: Units): void {
    this.units = units;
    this.legend.loadName = units.load;
    this.viewer.showCloud(cloud);
    void this.showOutcome(undefined);
  }

  async showOutcome(outcome?: Outcome): Promise<void> {
    this.outcome = outcome;
    this.dismiss();
    this.whatIf.showOutcome(outcome, this.units.cost);
    await Promise.all([this.paint(), this.table.show(outcome?.count ?? 0)]);
  }

  async paint(): Promise<void> {
    const by = chosenRadio<ColourBy>('colour');
    const paint = this.outcome && (await this.engine.paint(by));
    byId('one-part').hidden = by !== 'part' || this.outcome?.stats.parts !== 1;
    if (paint) this.viewer.showPaint(paint, by === 'facility');
  }

  dismiss(): void {
    this.whatIf.setAdding(false);
    void this.select(-1);
  }

  private async select(facility: number): Promise<void> {
    this.selected = facility;
    this.viewer.select(facility);
    this.table.showSelected(facility);
    const facts = facility >= 0 ? await this.engine.describe(facility) : undefined;
    if (facility === this.selected) this.whatIf.showSelected(facts);
  }

  private async showHover(hover?: Hover): Promise<void> {
    this.hover = hover;
    const facts = hover && (await this.engine.describe(hover.index));
    if (hover !== this.hover) return;
    if (hover && facts) showTooltip(hover.at, facts, this.units);
    else hideTooltip();
  }
}
