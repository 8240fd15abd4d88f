import type { Flow } from '../../core/flow.js';
import type { Evidence, SortedEvidence } from '../../core/scattered/multilevel/evidence.js';
import type { TileInput } from '../../core/scattered/multilevel/tile.js';
import type { Tier, TilePlace } from '../../core/scattered/multilevel/tiling.js';
import { CellSet } from '../../core/tiled/cell-set.js';
import { type Piece, type Store, subpiece } from '../store.js';

/** Where the evidence of one tile is stored. */
export interface Shelf {
  readonly place: TilePlace;
  pieces: Piece[];
  stride: number;
  /** The cubics that the tile starts from, once the tier above has been fitted. */
  parents?: Piece;
}

/** The tiles of one tier that are to be fitted, in the order in which evidence for them came. */
export class Shelves {
  readonly tier: Tier;
  readonly all: Shelf[] = [];
  readonly #stride: number;
  readonly #numbers: CellSet = new CellSet();

  constructor(tier: Tier, stride: number) {
    this.tier = tier;
    this.#stride = stride;
  }

  /** The shelf of a tile, which is made if it is new. */
  at(column: number, row: number): Shelf {
    const number = this.#numbers.add(column, row);
    this.all[number] ??= { place: { tier: this.tier, column, row }, pieces: [], stride: this.#stride };
    return this.all[number];
  }

  /** Stores evidence, with the part for each square on the shelf of that square. */
  *add(store: Store, { records, stride, squares, ends }: SortedEvidence): Flow<void> {
    const whole = yield* store.put(records);
    for (let k = 0; k < ends.length; k++) {
      const piece = subpiece(whole, 8 * stride * (ends[k - 1] ?? 0), 8 * stride * ends[k]);
      this.at(squares[2 * k], squares[2 * k + 1]).pieces.push(piece);
    }
  }

  /** Adds the tiles that have no evidence. */
  fill(): void {
    const { cells, side } = this.tier;
    for (let row = 0; row * side < cells[1]; row++) {
      for (let column = 0; column * side < cells[0]; column++) this.at(column, row);
    }
  }
}

export function* evidenceIn(store: Store, pieces: readonly Piece[], stride: number): Flow<Evidence> {
  return { records: new Float64Array((yield* store.gather(pieces)).buffer), stride };
}

export function* inputOf(store: Store, { place, pieces, stride }: Shelf): Flow<TileInput> {
  return { place, evidence: yield* evidenceIn(store, pieces, stride) };
}
