import type { Settings, Summary } from '../engine/engine.js';
import { byId, chosenRadio } from './dom.js';

/** A slider's steps within this time make one solve. */
const SETTLE_MILLISECONDS = 60;
/** The price slider reaches this many powers of ten to either side of the first price. */
const PRICE_DECADES = 3;
const MOST_SLIDER_COUNT = 100_000;

/** A number field takes no thousands separators, and a long run of zeros cannot be read without them. */
const fieldText = (value: number): string =>
  value >= 1e6 && value % 1e4 === 0 ? value.toExponential().replace('+', '') : String(value);

/** A number field and a logarithmic slider that show the same amount. */
class Amount {
  readonly field: HTMLInputElement;
  private readonly slider: HTMLInputElement;

  constructor(id: string, round: (value: number) => number, changed: () => void) {
    this.field = byId(id);
    this.slider = byId(`${id}-slider`);
    this.slider.addEventListener('input', () => {
      this.field.value = this.slider.ariaValueText = fieldText(round(10 ** this.slider.valueAsNumber));
      changed();
    });
    this.field.addEventListener('change', () => {
      if (!this.field.reportValidity()) return;
      this.value = this.field.valueAsNumber;
      changed();
    });
  }

  get value(): number | undefined {
    return this.field.value === '' ? undefined : this.field.valueAsNumber;
  }

  set value(value: number | undefined) {
    this.field.value = this.slider.ariaValueText = value === undefined ? '' : fieldText(value);
    if (value) this.slider.value = String(Math.log10(value));
    this.slider.disabled = value === undefined;
  }

  setRange(least: number, most: number): void {
    Object.assign(this.slider, { min: Math.log10(least), max: Math.log10(most) });
  }
}

/** The price or count, the effort and the backend. */
export class SettingsPanel {
  private readonly price: Amount;
  private readonly count: Amount;
  private priceRangeIsSet = false;
  private timer?: ReturnType<typeof setTimeout>;

  constructor(onChange: () => void) {
    const changed = (): void => {
      clearTimeout(this.timer);
      this.timer = setTimeout(onChange, SETTLE_MILLISECONDS);
    };
    this.price = new Amount('price', (value) => Number(value.toPrecision(3)), changed);
    this.count = new Amount('count', Math.round, changed);
    const form = byId<HTMLFormElement>('settings');
    form.addEventListener('submit', (event) => event.preventDefault());
    form.addEventListener('change', ({ target }) => {
      if ((target as HTMLInputElement).type !== 'radio') return;
      this.showGoal();
      changed();
    });
  }

  /** Without a price, the solver chooses one. */
  read(): Settings {
    const goal =
      chosenRadio('goal') === 'count' && this.count.value ? { k: this.count.value } : { openingCost: this.price.value };
    return { ...goal, effort: chosenRadio('effort'), backend: chosenRadio('backend') };
  }

  /** The price, also while a count is set. */
  get openingCost(): number | undefined {
    return this.price.value;
  }

  /** New data has its own scale, so the price and the count start afresh. Without `price`, the solver's choice is awaited. */
  reset(points: number, price?: number): void {
    clearTimeout(this.timer);
    this.price.value = this.count.value = undefined;
    this.priceRangeIsSet = false;
    if (price !== undefined) this.centrePrice(price);
    this.count.field.max = String(points);
    this.count.setRange(1, Math.min(points, MOST_SLIDER_COUNT));
    byId<HTMLInputElement>('goal-price').checked = true;
    this.showGoal();
  }

  /** Fills in what the solver found: its price, if it chose one, and the count that a price led to. */
  adopt({ openingCost, count }: Summary, asked: Settings): void {
    if (asked.k !== undefined) return;
    if (chosenRadio('goal') === 'price' || this.count.value === undefined) this.count.value = count;
    if (!this.priceRangeIsSet && openingCost > 0) this.centrePrice(openingCost);
  }

  private centrePrice(price: number): void {
    this.priceRangeIsSet = true;
    this.price.setRange(price / 10 ** PRICE_DECADES, price * 10 ** PRICE_DECADES);
    this.price.value = this.price.value ?? price;
  }

  private showGoal(): void {
    for (const goal of ['price', 'count']) byId(`${goal}-fields`).hidden = goal !== chosenRadio('goal');
  }
}
