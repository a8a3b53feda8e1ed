type Rounding = 'floor' | 'ceil' | 'halfExpand';

export const whole = (value: number): string => value.toLocaleString('en');
export const counted = (count: number, thing: string): string => `${whole(count)} ${thing}${count === 1 ? '' : 's'}`;
export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** Rounded up, so that a proven gap is never shown as smaller than it is. */
export function gapPercent(gap: number): string {
  return Math.max(gap, 1e-5).toLocaleString('en', {
    style: 'percent',
    maximumSignificantDigits: 2,
    roundingMode: 'ceil',
  });
}

export function amount(value: number, roundingMode: Rounding = 'halfExpand'): string {
  const notation = value !== 0 && (value < 1e-3 || value >= 1e15) ? 'scientific' : value < 1e4 ? 'standard' : 'compact';
  return value.toLocaleString('en', { notation, maximumSignificantDigits: 4, roundingMode });
}

export function duration(seconds: number): string {
  return seconds < 0.9995 ? `${Math.round(1000 * seconds)} ms` : `${seconds.toFixed(seconds < 10 ? 2 : 1)} s`;
}
