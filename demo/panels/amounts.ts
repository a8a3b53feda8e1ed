// Amounts as people write them: 2,000,000, 2 million, 2m or 2e6.

const POWERS: Record<string, number> = {
  '': 0,
  k: 3,
  thousand: 3,
  m: 6,
  million: 6,
  b: 9,
  bn: 9,
  billion: 9,
  trillion: 12,
};
/** A comma or a blank may only set off thousands, so that a decimal comma is refused and not misread. */
const AMOUNT = /^([1-9]\d{0,2}(?:[,\s]\d{3})+|\d*)(\.\d*)?(?:e([+-]?\d+))?\s*([a-z]*)$/;

/** NaN for any other text. */
export function parseAmount(text: string): number {
  const [, whole, fraction = '', exponent = '0', word] = AMOUNT.exec(text.trim().toLowerCase()) ?? [];
  if (whole === undefined || !Object.hasOwn(POWERS, word)) return NaN;
  return Number(`${whole.replace(/\D/g, '')}${fraction}e${Number(exponent) + POWERS[word]}`);
}

/** Text that `parseAmount` reads back as the same number. */
export function amountText(value: number): string {
  if (value !== 0 && (value < 1e-6 || value >= 1e15)) return value.toExponential().replace('+', '');
  const isRound = value >= 1e6 && Number(value.toPrecision(4)) === value;
  const notation = isRound ? 'compact' : 'standard';
  return value.toLocaleString('en', { notation, compactDisplay: 'long', maximumSignificantDigits: 17 });
}

/** A text field for an amount. Text that is no amount is refused, and the last good value stays. */
export class AmountField {
  private amount?: number;

  /** `refusal` says why a value will not do, or gives empty text if it will. */
  constructor(
    private readonly input: HTMLInputElement,
    refusal: (value?: number) => string,
    changed: () => void,
  ) {
    input.addEventListener('input', () => input.setCustomValidity(''));
    input.addEventListener('change', () => {
      const value = input.value.trim() === '' ? undefined : parseAmount(input.value);
      const isAmount = value === undefined || Number.isFinite(value);
      input.setCustomValidity(isAmount ? refusal(value) : 'Give an amount such as 2.5, 40,000 or 3 million.');
      if (!input.reportValidity()) return;
      this.value = value;
      changed();
    });
  }

  get value(): number | undefined {
    return this.amount;
  }

  set value(value: number | undefined) {
    this.amount = value;
    this.input.value = value === undefined ? '' : amountText(value);
    this.input.setCustomValidity('');
  }
}
