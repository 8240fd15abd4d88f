import { SplineError } from '../core/errors.js';
import { type Flow, settled } from '../core/flow.js';

/** Somewhere to put what outgrows memory. Files are written once, and are gone when the process or the page is. */
export interface Scratch {
  /** For messages. */
  readonly name: string;
  write(parts: readonly Uint8Array[]): Promise<ScratchFile>;
  /** Frees what is left once its files are removed. */
  close(): Promise<void>;
}

export interface ScratchFile {
  read(position: number, into: Uint8Array): Promise<void>;
  remove(): Promise<void>;
}

/** Several entries in one file. */
interface Segment {
  readonly file: ScratchFile;
  entries: number;
}

/** What one `put` stored: in memory, or else in a segment. */
interface Entry {
  bytes?: Uint8Array;
  segment?: Segment;
  position: number;
  /** The bytes that have not been released. */
  live: number;
}

/** Some stored bytes. */
export interface Piece {
  readonly entry: Entry;
  readonly offset: number;
  readonly length: number;
}

export interface StoreOptions {
  /** The bytes that stay in memory. */
  readonly budget: number;
  readonly scratch: Scratch;
  /** Whether to go over budget rather than fail where there is no scratch storage at all. */
  readonly isOptional: boolean;
}

/** Large enough that few files are open, and small enough that their space comes back soon. */
const MOST_SEGMENT_BYTES: number = 2 ** 25;

export function subpiece({ entry, offset }: Piece, from: number, to: number): Piece {
  return { entry, offset: offset + from, length: to - from };
}

export function lengthOf(pieces: readonly Piece[]): number {
  return pieces.reduce((total, { length }) => total + length, 0);
}

/** Cuts and joins pieces into parts of `length` bytes, and a shorter last one. */
export function partsOf(pieces: readonly Piece[], length: number): Piece[][] {
  const parts: Piece[][] = [];
  let room = 0;
  for (const piece of pieces) {
    for (let from = 0; from < piece.length; ) {
      if (room === 0) parts.push([]);
      room ||= length;
      const taken = Math.min(room, piece.length - from);
      parts[parts.length - 1].push(subpiece(piece, from, from + taken));
      from += taken;
      room -= taken;
    }
  }
  return parts;
}

/**
 * Holds bytes in memory up to a budget, and in scratch files beyond it. What came first stays in memory: a fit
 * reads all that it has in turn, so swapping the old for the new would only move more.
 */
export class Store {
  /** About how many bytes the job will hold at once, as far as is known. It is for messages. */
  expected: number = 0;
  #options: StoreOptions | undefined;
  #held: number = 0;
  /** Entries beyond the budget, until they fill a segment. */
  #overflow: Entry[] = [];
  #overflowBytes: number = 0;
  #writing: Promise<void> | undefined;
  #hasSpilled: boolean = false;
  readonly #segments: Set<Segment> = new Set();
  readonly #removals: Set<Promise<void>> = new Set();

  /** Without options it keeps everything in memory, and never waits. */
  constructor(options?: StoreOptions) {
    this.#options = options;
  }

  /** Takes over `view`. Only one flow may put at a time. */
  *put(view: ArrayBufferView): Flow<Piece> {
    const length = view.byteLength;
    const entry = { bytes: new Uint8Array(view.buffer, view.byteOffset, length), position: 0, live: length };
    const budget = this.#options?.budget ?? Infinity;
    if (length > 0 && this.#held - this.#overflowBytes + length > budget) {
      this.#overflow.push(entry);
      this.#overflowBytes += length;
    }
    this.#held += length;
    if (this.#overflowBytes >= Math.min(budget / 8, MOST_SEGMENT_BYTES)) {
      yield* this.flush();
      this.#writing = this.#spill();
      this.#writing.catch(() => {});
    }
    return { entry, offset: 0, length };
  }

  /** Waits for the write that is under way, and throws if it failed. */
  *flush(): Flow<void> {
    yield* settled(this.#writing);
  }

  /** A new array with the bytes of `pieces`, one after another. */
  *gather(pieces: readonly Piece[]): Flow<Uint8Array> {
    const gathered = new Uint8Array(lengthOf(pieces));
    const reads: Promise<void>[] = [];
    let at = 0;
    for (const { entry, offset, length } of pieces) {
      if (entry.bytes) gathered.set(entry.bytes.subarray(offset, offset + length), at);
      else if (length > 0) reads.push(this.#read(entry, offset, gathered.subarray(at, at + length)));
      at += length;
    }
    if (reads.length > 0) yield* settled(Promise.all(reads));
    return gathered;
  }

  /** The bytes of a whole entry, which must not be changed. */
  async view({ entry, length }: Piece): Promise<Uint8Array> {
    if (entry.bytes) return entry.bytes;
    const bytes = new Uint8Array(length);
    await this.#read(entry, 0, bytes);
    return bytes;
  }

  /** An entry is freed when all its bytes are released, and a file with the last of its entries. */
  release(pieces: readonly Piece[]): void {
    for (const { entry, length } of pieces) {
      entry.live -= length;
      if (entry.live > 0 || length === 0) continue;
      this.#held -= entry.bytes?.length ?? 0;
      entry.bytes = undefined;
      if (entry.segment && --entry.segment.entries === 0) this.#remove(entry.segment);
    }
  }

  /** Frees all scratch space. */
  async close(): Promise<void> {
    await this.#writing?.catch(() => {});
    for (const segment of this.#segments) this.#remove(segment);
    await Promise.all(this.#removals);
    await this.#options?.scratch.close();
  }

  async #spill(): Promise<void> {
    const entries = this.#overflow.filter(({ bytes }) => bytes);
    const parts = entries.map(({ bytes }) => bytes as Uint8Array);
    [this.#overflow, this.#overflowBytes] = [[], 0];
    if (!this.#options || parts.length === 0) return;
    const { scratch, isOptional } = this.#options;
    let segment: Segment;
    try {
      segment = { file: await scratch.write(parts), entries: 0 };
    } catch (cause) {
      if (!isOptional || this.#hasSpilled) throw this.#failure(cause);
      this.#options = { ...this.#options, budget: Infinity };
      return;
    }
    this.#hasSpilled = true;
    this.#segments.add(segment);
    let position = 0;
    for (const [k, entry] of entries.entries()) {
      if (entry.bytes) {
        this.#held -= entry.bytes.length;
        Object.assign(entry, { bytes: undefined, segment, position });
        segment.entries++;
      }
      position += parts[k].length;
    }
    if (segment.entries === 0) this.#remove(segment);
  }

  async #read({ segment, position }: Entry, offset: number, into: Uint8Array): Promise<void> {
    try {
      await (segment as Segment).file.read(position + offset, into);
    } catch (cause) {
      const message = `${this.#options?.scratch.name} cannot be read: ${(cause as Error).message}`;
      throw new SplineError('scratch-failure', message, { cause });
    }
  }

  #remove(segment: Segment): void {
    if (!this.#segments.delete(segment)) return;
    // What cannot be removed now is cleared by the next fit.
    const removal = segment.file.remove().catch(() => {});
    this.#removals.add(removal);
    removal.then(() => this.#removals.delete(removal));
  }

  #failure(cause: unknown): SplineError {
    const megabytes = Math.ceil(Math.max(this.expected, this.#held) / 2 ** 20);
    const size = megabytes > 2048 ? `${(megabytes / 1024).toFixed(1)} GiB` : `${megabytes} MiB`;
    return new SplineError(
      'scratch-failure',
      `the fit needs scratch space of ${size} or more, but ${this.#options?.scratch.name} cannot be written: ` +
        `${(cause as Error).message}; make room, or raise the option "memory"`,
      { cause },
    );
  }
}
