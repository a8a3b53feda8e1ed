/** Such as `12,300` or `2.5 million`. */
export function inWords(value: number): string {
  const isExtreme = value !== 0 && (Math.abs(value) < 1e-4 || Math.abs(value) >= 1e15);
  const notation = isExtreme ? 'scientific' : Math.abs(value) < 1e6 ? 'standard' : 'compact';
  return value.toLocaleString('en-US', { notation, compactDisplay: 'long', maximumSignificantDigits: 3 });
}
