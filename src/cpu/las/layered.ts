// LAZ for point formats 6 to 10. A chunk codes each attribute as a layer of its own, so only the first four of
// nine or more are decoded:
//
//   | first record | count | length of each layer | returns, x, y | z | class | flags | intensity | ...
//
// Item versions 3 and 4 differ only in the layers of colours, waveforms and extra bytes.
import { ArithmeticDecoder, ContextModels, SymbolModel } from './arithmetic.js';
import { type ChunkDecoder, ITEM, type Item } from './chunk.js';
import { CoordinateDecoder, hexTable, positionIn, writePosition } from './coordinates.js';

/** The kind of a return, with a row for each count of returns and a column for each return number. */
const KINDS: Uint8Array = hexTable([
  ...['0123453445555555', '1013333333333333', '2124444444433333', '3345444444444444'],
  ...['4344544444444444', '5344454444444444', '3344445444444444', '4344444544444444'],
  ...['4344444454444444', '5344444445444444', '5344444444544444', '5334444444455444'],
  ...['5334444444455544', '5334444444445554', '5334444444444555', '5334444444444455'],
]);

/** Bits of the symbol that opens a point, and says what differs from the last one. */
const NUMBER_CHANGE: number = 0x03;
const COUNT_CHANGED: number = 0x04;
const TIME_CHANGED: number = 0x10;
const CHANNEL_CHANGED: number = 0x40;

/** The fields of a point besides its position. `flags` are the six bits around the channel in byte 15. */
interface Attributes {
  readonly number: number;
  readonly count: number;
  readonly classification: number;
  readonly flags: number;
}

/** The last point of one of up to four scanners, and what has been learnt of its points. */
class Channel implements Attributes {
  number: number;
  count: number;
  classification: number;
  flags: number;
  timeChanged: number = 0;
  readonly coordinates: CoordinateDecoder;
  readonly changes: ContextModels = new ContextModels(128, 8);
  readonly channelSteps: SymbolModel = new SymbolModel(3);
  readonly counts: ContextModels = new ContextModels(16, 16);
  readonly numbers: ContextModels = new ContextModels(16, 16);
  readonly numberSteps: SymbolModel = new SymbolModel(13);
  readonly classes: ContextModels = new ContextModels(256, 64);
  readonly flagSets: ContextModels = new ContextModels(64, 64);

  constructor({ number, count, classification, flags }: Attributes, coordinates: CoordinateDecoder) {
    this.number = number;
    this.count = count;
    this.classification = classification;
    this.flags = flags;
    this.coordinates = coordinates;
  }
}

export class LayeredDecoder implements ChunkDecoder {
  readonly streams: readonly ArithmeticDecoder[];
  readonly #xy: ArithmeticDecoder;
  /** A layer is left out of a chunk in which its attribute never changes. */
  readonly #z: ArithmeticDecoder | undefined;
  readonly #classes: ArithmeticDecoder | undefined;
  readonly #flags: ArithmeticDecoder | undefined;
  readonly #channels: (Channel | undefined)[] = [undefined, undefined, undefined, undefined];
  #channelIndex: number;
  #channel: Channel;

  /** @throws A `RangeError` if the chunk's own table does not fit it. */
  constructor(chunk: Uint8Array, count: number, items: readonly Item[]) {
    const layers = splitLayers(chunk, count, items).slice(0, 4);
    const streams = layers.map((layer) => (layer.length > 0 ? new ArithmeticDecoder(layer) : undefined));
    this.#xy = streams[0] ?? new ArithmeticDecoder(layers[0]);
    [, this.#z, this.#classes, this.#flags] = streams;
    this.streams = count > 1 ? [this.#xy, ...streams.slice(1).flatMap((stream) => stream ?? [])] : [];
    const first = {
      number: chunk[14] & 15,
      count: chunk[14] >> 4,
      classification: chunk[16],
      flags: (chunk[15] & 15) | ((chunk[15] >> 6) << 4),
    };
    this.#channelIndex = (chunk[15] >> 4) & 3;
    this.#channel = this.#open(first, positionIn(new DataView(chunk.buffer, chunk.byteOffset)));
  }

  next(records: DataView, at: number): void {
    let channel = this.#channel;
    const lastRole = (channel.number === 1 ? 1 : 0) | (channel.number >= channel.count ? 2 : 0);
    const changes = this.#xy.symbol(channel.changes.at(lastRole | (channel.timeChanged << 2)));
    if (changes & CHANNEL_CHANGED) channel = this.#switchChannel();
    channel.timeChanged = changes & TIME_CHANGED ? 1 : 0;
    if (changes & COUNT_CHANGED) channel.count = this.#xy.symbol(channel.counts.at(channel.count));
    if (changes & NUMBER_CHANGE) channel.number = this.#nextNumber(channel, changes & NUMBER_CHANGE);

    const { number, count, coordinates } = channel;
    coordinates.advance(2 * KINDS[16 * count + number] + channel.timeChanged, number, count);
    if (this.#classes) {
      const context = 2 * (channel.classification & 31) + (number === 1 && count <= 1 ? 1 : 0);
      channel.classification = this.#classes.symbol(channel.classes.at(context));
    }
    if (this.#flags) channel.flags = this.#flags.symbol(channel.flagSets.at(channel.flags));

    writePosition(records, at, coordinates.position);
    records.setUint8(at + 14, number | (count << 4));
    records.setUint8(at + 15, channel.flags & 15);
    records.setUint8(at + 16, channel.classification);
  }

  /** The return number goes up by one, down by one, or as a further symbol says. */
  #nextNumber(channel: Channel, change: number): number {
    const { number } = channel;
    if (change < 3) return (change === 1 ? number + 1 : number - 1) & 15;
    if (channel.timeChanged) return this.#xy.symbol(channel.numbers.at(number));
    return (number + 2 + this.#xy.symbol(channel.numberSteps)) & 15;
  }

  /** A channel's first point is predicted from the last point of the channel before it. */
  #switchChannel(): Channel {
    const last = this.#channel;
    this.#channelIndex = (this.#channelIndex + 1 + this.#xy.symbol(last.channelSteps)) & 3;
    this.#channel = this.#channels[this.#channelIndex] ?? this.#open(last, last.coordinates.position);
    return this.#channel;
  }

  #open(attributes: Attributes, position: ArrayLike<number>): Channel {
    const channel = new Channel(attributes, new CoordinateDecoder(position, position[2], this.#xy, this.#z));
    this.#channels[this.#channelIndex] = channel;
    return channel;
  }
}

function splitLayers(chunk: Uint8Array, count: number, items: readonly Item[]): Uint8Array[] {
  const view = new DataView(chunk.buffer, chunk.byteOffset, chunk.length);
  const recordLength = items.reduce((sum, { size }) => sum + size, 0);
  if (view.getUint32(recordLength, true) !== count) throw new RangeError('the table has another count');
  const length = items.reduce((sum, item) => sum + layersOf(item), 0);
  let at = recordLength + 4 + 4 * length;
  const layers = Array.from({ length }, (_, layer) => {
    const start = at;
    at += view.getUint32(recordLength + 4 + 4 * layer, true);
    return chunk.subarray(start, at);
  });
  if (at !== chunk.length) throw new RangeError('the layers do not fill the chunk');
  return layers;
}

function layersOf({ type, size }: Item): number {
  if (type === ITEM.layeredPoint) return 9;
  if (type === ITEM.layeredColorAndInfrared) return 2;
  return type === ITEM.layeredExtraBytes ? size : 1;
}
