/** What must be remembered of every row of a file, in typed arrays. A Set of a million ids takes ten times the memory. */
import { sha256 } from '../../domain/hash';

/** How often each 64-bit key has been seen. */
export class Occurrences {
  /** Slots of three: the key's halves, and its count. */
  private slots = new Uint32Array(3 << 10);
  size = 0;

  countOf(high: number, low: number): number {
    return this.slots[this.placeOf(high, low) + 2] as number;
  }

  add(high: number, low: number, times = 1): number {
    const { slots } = this;
    const place = this.placeOf(high, low);
    const count = (slots[place + 2] as number) + times;
    slots[place] = high;
    slots[place + 1] = low;
    slots[place + 2] = count;
    if (count === times && ++this.size > (slots.length / 3) * 0.7) this.grow();
    return count;
  }

  private placeOf(high: number, low: number): number {
    const { slots } = this;
    const mask = slots.length / 3 - 1;
    let slot = low & mask;
    while (slots[3 * slot + 2] !== 0 && (slots[3 * slot] !== high || slots[3 * slot + 1] !== low))
      slot = (slot + 1) & mask;
    return 3 * slot;
  }

  private grow(): void {
    const old = this.slots;
    [this.slots, this.size] = [new Uint32Array(old.length * 2), 0];
    for (let at = 0; at < old.length; at += 3)
      if (old[at + 2] !== 0) this.add(old[at] as number, old[at + 1] as number, old[at + 2]);
  }
}

function halvesOf(text: string): [high: number, low: number] {
  const hash = sha256(text, 'hex');
  return [parseInt(hash.slice(0, 8), 16), parseInt(hash.slice(8, 16), 16)];
}

/** Knows each text by 64 bits of its hash. */
export class TextSet {
  private readonly seen = new Occurrences();

  get size(): number {
    return this.seen.size;
  }

  /** Whether it is new. */
  add(text: string): boolean {
    return this.seen.add(...halvesOf(text)) === 1;
  }

  has(text: string): boolean {
    return this.size > 0 && this.seen.countOf(...halvesOf(text)) > 0;
  }
}

/** Keeps consecutive rows from making one long run of taken slots. */
const SCATTER = 0x9e3779b1;

/** Rows by their numbers. */
export class RowSet {
  private readonly seen = new Occurrences();

  get size(): number {
    return this.seen.size;
  }

  add(row: number): void {
    this.seen.add(row, Math.imul(row, SCATTER) >>> 0);
  }

  has(row: number): boolean {
    return this.seen.countOf(row, Math.imul(row, SCATTER) >>> 0) > 0;
  }
}
