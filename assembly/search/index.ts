// The local search of one part. Each thread has its own instance and memory. The host reserves and fills the part's
// arrays, calls `begin`, then `visit` until the work is spent, and reads the same arrays back.
export { begin } from './part';
export { productCount } from './support';
export { prepare, visit } from './visit';

export function reserve(bytes: usize): usize {
  return heap.alloc(bytes);
}

export function reset(): void {
  heap.reset();
}
