import type { BufferPool, Span } from './buffers.js';

/** Bounds the number of small buffers, as when an animation makes a new curve in every frame. */
const MOST_RESIDENTS: number = 256;

/** Data that stay on the device between calls. */
export interface Resident {
  readonly span: Span;
  readonly name: string;
  /** The table of its owner. It does not refer to the owner, which can so be collected. */
  readonly table: Map<string, Resident>;
  /** How many jobs hold it. It is not freed under them. */
  users: number;
}

/** The device copies of immutable objects, such as splines. The least recently used go first. */
export class Residents {
  readonly #pool: BufferPool;
  readonly #tables: WeakMap<object, Map<string, Resident>> = new WeakMap();
  /** Least recently used first. */
  readonly #all: Set<Resident> = new Set();
  /** Frees the entries of an owner that has been collected, without waiting for the cache to fill. */
  readonly #orphans: FinalizationRegistry<Map<string, Resident>> = new FinalizationRegistry((table) => {
    for (const resident of table.values()) this.#evict(resident);
  });
  #bytes: number = 0;

  constructor(pool: BufferPool) {
    this.#pool = pool;
  }

  /** The entry of `owner` with this name, marked as just used. */
  find(owner: object, name: string): Resident | undefined {
    const resident = this.#tables.get(owner)?.get(name);
    if (resident && this.#all.delete(resident)) this.#all.add(resident);
    return resident;
  }

  /** Takes over the buffer of `span`, unless a concurrent job was first. Returns whether it did. */
  adopt(owner: object, name: string, span: Span): boolean {
    const table = this.#tables.get(owner) ?? new Map<string, Resident>();
    if (table.has(name)) return false;
    if (!this.#tables.has(owner)) this.#orphans.register(owner, table);
    const resident = { span, name, table, users: 0 };
    this.#tables.set(owner, table.set(name, resident));
    this.#all.add(resident);
    this.#bytes += span.buffer.size;
    return true;
  }

  /** Evicts entries that no job holds until the rest fit in `bytes`. */
  trim(bytes: number): void {
    for (const resident of this.#all) {
      if (this.#bytes <= bytes && this.#all.size <= MOST_RESIDENTS) return;
      this.#evict(resident);
    }
  }

  #evict(resident: Resident): void {
    if (resident.users > 0) return;
    resident.table.delete(resident.name);
    this.#all.delete(resident);
    this.#bytes -= resident.span.buffer.size;
    this.#pool.give(resident.span.buffer);
  }
}
