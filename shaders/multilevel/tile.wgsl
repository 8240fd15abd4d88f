// Writes some cells of one tile of a level, one invocation each. Ranks are as in level.wgsl.
struct Tile { width: u32, firstRow: u32, firstCell: u32, count: u32 }

@group(0) @binding(4) var<uniform> tile: Tile;
@group(0) @binding(5) var<storage, read> tileRanks: array<u32>;
@group(0) @binding(6) var<storage, read_write> tileMoments: array<Packed>;

struct Place { cell: vec2u, slot: u32, stored: bool }

fn placeOf(item: u32) -> Place {
  let index = tile.firstCell + min(item, tile.count - 1);
  let cell = vec2u(index % tile.width, tile.firstRow + index / tile.width);
  let stored = item < tile.count && tileRanks[index + 1] > tileRanks[index];
  return Place(cell, tileRanks[index] - tileRanks[0], stored);
}
