import type { Outcome } from '../engine/engine.js';
import type { Limits, Settings, SiteChoice } from '../engine/question.js';
import { AmountField, amountText } from './amounts.js';
import { byId, chosenRadio } from './dom.js';

/** A slider's steps within this time make one solve. */
const SETTLE_MILLISECONDS = 60;
/** The price slider reaches this many powers of ten to either side of the first price. */
const PRICE_DECADES = 3;
const MOST_SLIDER_COUNT = 100_000;

type Refusal = (value?: number) => string;

const refusePrice: Refusal = (value) => (value ? '' : 'Give a price above 0.');
const refuseCount: Refusal = (value) => (value && Number.isInteger(value) ? '' : 'Give a whole number of at least 1.');
const refuseLimit: Refusal = (value) => (value === 0 ? 'Give an amount above 0, or leave the field empty.' : '');

/** A field and a logarithmic slider that show the same amount. */
class Dial {
  private readonly field: AmountField;
  private readonly slider: HTMLInputElement;

  constructor(id: string, refusal: Refusal, round: (value: number) => number, changed: () => void) {
    this.slider = byId(`${id}-slider`);
    this.field = new AmountField(byId(id), refusal, () => {
      this.moveSlider();
      changed();
    });
    this.slider.addEventListener('input', () => {
      this.field.value = round(10 ** this.slider.valueAsNumber);
      this.slider.ariaValueText = amountText(this.field.value);
      changed();
    });
  }

  get value(): number | undefined {
    return this.field.value;
  }

  set value(value: number | undefined) {
    this.field.value = value;
    this.moveSlider();
  }

  setRange(least: number, most: number): void {
    Object.assign(this.slider, { min: Math.log10(least), max: Math.log10(most) });
  }

  private moveSlider(): void {
    const { value } = this;
    this.slider.ariaValueText = value === undefined ? '' : amountText(value);
    if (value) this.slider.value = String(Math.log10(value));
    this.slider.disabled = value === undefined;
  }
}

/** The price or count, where facilities may stand, the limits, the effort and the backend. */
export class SettingsPanel {
  private readonly price: Dial;
  private readonly count: Dial;
  private readonly limits: Record<keyof Limits, AmountField>;
  private priceRangeIsSet = false;
  private timer?: ReturnType<typeof setTimeout>;

  constructor(onChange: () => void) {
    const changed = (): void => {
      clearTimeout(this.timer);
      this.timer = setTimeout(onChange, SETTLE_MILLISECONDS);
    };
    this.price = new Dial('price', refusePrice, (value) => Number(value.toPrecision(3)), changed);
    this.count = new Dial('count', refuseCount, Math.round, changed);
    const limit = (id: string): AmountField => new AmountField(byId(id), refuseLimit, changed);
    this.limits = { capacity: limit('capacity'), maxDistance: limit('max-distance'), penalty: limit('penalty') };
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
    const { capacity, maxDistance, penalty } = this.limits;
    const goal =
      chosenRadio('goal') === 'count' && this.count.value ? { k: this.count.value } : { openingCost: this.price.value };
    return {
      ...goal,
      sites: chosenRadio('sites'),
      capacity: capacity.value,
      maxDistance: maxDistance.value,
      penalty: penalty.value,
      effort: chosenRadio('effort'),
      backend: chosenRadio('backend'),
    };
  }

  /** The price, also while a count is set. */
  get openingCost(): number | undefined {
    return this.price.value;
  }

  /** New data has its own scale, so all amounts start afresh. Without `price`, the solver's choice is awaited. */
  reset(points: number, price?: number): void {
    clearTimeout(this.timer);
    for (const amount of [this.price, this.count, ...Object.values(this.limits)]) amount.value = undefined;
    this.priceRangeIsSet = false;
    if (price !== undefined) this.centrePrice(price);
    this.count.setRange(1, Math.min(points, MOST_SLIDER_COUNT));
    this.offerCandidates(false);
    this.chooseSites('anywhere');
    this.choosePrice();
  }

  /** Makes the price the goal, and sets it if one is given. */
  choosePrice(price = this.price.value): void {
    this.price.value = price;
    byId<HTMLInputElement>('goal-price').checked = true;
    this.showGoal();
  }

  /** Candidate sites are chosen as soon as there are some. */
  offerCandidates(offered: boolean): void {
    byId<HTMLInputElement>('sites-candidates').disabled = !offered;
    if (offered) this.chooseSites('candidates');
    else if (chosenRadio('sites') === 'candidates') this.chooseSites('anywhere');
  }

  /** Fills in what the solver found: its price, if it chose one, and the count that a price led to. */
  adopt({ openingCost, count }: Outcome, asked: Settings): void {
    if (asked.k !== undefined) return;
    if (chosenRadio('goal') === 'price' || this.count.value === undefined) this.count.value = count || undefined;
    if (!this.priceRangeIsSet && openingCost > 0) this.centrePrice(openingCost);
  }

  showCount(count: number): void {
    this.count.value = count;
  }

  private chooseSites(choice: SiteChoice): void {
    byId<HTMLInputElement>(`sites-${choice}`).checked = true;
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
