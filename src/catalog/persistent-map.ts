const BITS = 4;
const MASK = (1 << BITS) - 1;
/** Six levels hold as many keys as a Map can. */
const TOP_SHIFT = 5 * BITS;

type Node = readonly unknown[];

function withSlot(node: Node | undefined, shift: number, slot: number, value: unknown): Node {
  const copy = node?.slice() ?? [];
  const branch = (slot >> shift) & MASK;
  copy[branch] = shift === 0 ? value : withSlot(copy[branch] as Node | undefined, shift - BITS, slot, value);
  return copy;
}

/**
 * A map that never changes: `with` gives a new one, which shares all but one path of a tree with the old.
 * All versions share one numbering of the keys, so there is no hashing, and values come in the order first set.
 */
export class PersistentMap<Value> {
  private readonly slots: Map<string, number>;
  private readonly root: Node;

  constructor(slots = new Map<string, number>(), root: Node = []) {
    this.slots = slots;
    this.root = root;
  }

  get(key: string): Value | undefined {
    const slot = this.slots.get(key);
    if (slot === undefined) return undefined;
    let found: unknown = this.root;
    for (let shift = TOP_SHIFT; shift >= 0; shift -= BITS)
      found = (found as Node | undefined)?.[(slot >> shift) & MASK];
    return found as Value | undefined;
  }

  with(key: string, value: Value): PersistentMap<Value> {
    const slot = this.slots.get(key) ?? this.slots.size;
    this.slots.set(key, slot);
    return new PersistentMap(this.slots, withSlot(this.root, TOP_SHIFT, slot, value));
  }

  values(): Value[] {
    return [...this.slots.keys()].map((key) => this.get(key)).filter((value) => value !== undefined);
  }
}
