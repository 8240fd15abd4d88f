// LAZ for point formats 0 to 5. One stream holds all the attributes of each point in turn.
import { ArithmeticDecoder, ContextModels, DifferenceDecoder, SymbolModel } from './arithmetic.js';
import type { ChunkDecoder, Item } from './chunk.js';
import { CoordinateDecoder, hexTable, positionIn, writePosition } from './coordinates.js';
import { type Skipper, skipperOf } from './skippers.js';

/** The kind of a return, with a row for each count of returns and a column for each return number. */
const KINDS: Uint8Array = hexTable([
  ...['fedcba98', 'e0136aa9', 'd1247bba', 'c3458ccb'],
  ...['b6789ddc', 'aabcdeed', '9abcdefe', '89abcdef'],
]);

/** Bits of the symbol that opens a point, and says what differs from the last one. */
const SOURCE_CHANGED: number = 0x01;
const USER_DATA_CHANGED: number = 0x02;
const ANGLE_CHANGED: number = 0x04;
const CLASS_CHANGED: number = 0x08;
const INTENSITY_CHANGED: number = 0x10;
const RETURNS_CHANGED: number = 0x20;

export class PointwiseDecoder implements ChunkDecoder {
  readonly streams: readonly ArithmeticDecoder[];
  readonly #stream: ArithmeticDecoder;
  /** Bytes 14, 15 and 17 of the last record. */
  #returns: number;
  #classification: number;
  #userData: number;
  readonly #changes: SymbolModel = new SymbolModel(64);
  readonly #returnModels: ContextModels = new ContextModels(256, 256);
  readonly #classModels: ContextModels = new ContextModels(256, 256);
  readonly #userDataModels: ContextModels = new ContextModels(256, 256);
  readonly #angleModels: ContextModels = new ContextModels(256, 2);
  readonly #intensities: DifferenceDecoder;
  readonly #sources: DifferenceDecoder;
  readonly #coordinates: CoordinateDecoder;
  readonly #skippers: readonly Skipper[];

  constructor(chunk: Uint8Array, count: number, items: readonly Item[]) {
    const stream = new ArithmeticDecoder(chunk.subarray(items.reduce((sum, { size }) => sum + size, 0)));
    this.streams = count > 1 ? [stream] : [];
    this.#stream = stream;
    [this.#returns, this.#classification, , this.#userData] = chunk.subarray(14, 18);
    this.#intensities = new DifferenceDecoder(stream, 16, 4);
    this.#sources = new DifferenceDecoder(stream, 16, 1);
    const start = positionIn(new DataView(chunk.buffer, chunk.byteOffset));
    this.#coordinates = new CoordinateDecoder(start, 0, stream, stream);
    this.#skippers = items.slice(1).map((item) => skipperOf(item, stream));
  }

  next(records: DataView, at: number): void {
    const stream = this.#stream;
    const changes = stream.symbol(this.#changes);
    if (changes & RETURNS_CHANGED) this.#returns = stream.symbol(this.#returnModels.at(this.#returns));
    const number = this.#returns & 7;
    const count = (this.#returns >> 3) & 7;
    const kind = KINDS[8 * count + number];
    if (changes & INTENSITY_CHANGED) this.#intensities.next(Math.min(kind, 3));
    if (changes & CLASS_CHANGED)
      this.#classification = stream.symbol(this.#classModels.at(this.#classification));
    if (changes & ANGLE_CHANGED) stream.symbol(this.#angleModels.at((this.#returns >> 6) & 1));
    if (changes & USER_DATA_CHANGED) this.#userData = stream.symbol(this.#userDataModels.at(this.#userData));
    if (changes & SOURCE_CHANGED) this.#sources.next(0);
    this.#coordinates.advance(kind, number, count);
    for (const skipper of this.#skippers) skipper.skip();

    writePosition(records, at, this.#coordinates.position);
    records.setUint8(at + 14, this.#returns);
    records.setUint8(at + 15, this.#classification);
  }
}
