/** A binary heap of items by key. An item may be pushed again with a smaller key. */
export class MinHeap {
  private readonly items: number[] = [];
  private readonly keys: number[] = [];
  private size = 0;

  get leastKey(): number {
    return this.size > 0 ? this.keys[0] : Infinity;
  }

  clear(): void {
    this.size = 0;
  }

  push(item: number, key: number): void {
    const { items, keys } = this;
    let place = this.size++;
    for (let parent = (place - 1) >> 1; place > 0 && keys[parent] > key; place = parent, parent = (place - 1) >> 1) {
      items[place] = items[parent];
      keys[place] = keys[parent];
    }
    items[place] = item;
    keys[place] = key;
  }

  pop(): number {
    const { items, keys } = this;
    const least = items[0];
    const size = --this.size;
    let place = 0;
    for (let child = 1; child < size; place = child, child = 2 * place + 1) {
      if (child + 1 < size && keys[child + 1] < keys[child]) child++;
      if (keys[child] >= keys[size]) break;
      items[place] = items[child];
      keys[place] = keys[child];
    }
    items[place] = items[size];
    keys[place] = keys[size];
    return least;
  }
}
