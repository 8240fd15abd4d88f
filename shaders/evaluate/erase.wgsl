// Gives NaN to the results that a mask drops, one number to an invocation.

struct Params { count: u32, fields: u32 }

@group(0) @binding(0) var<uniform> params: Params;
// A byte for each query.
@group(0) @binding(1) var<storage, read> kept: array<u32>;
@group(0) @binding(2) var<storage, read_write> results: array<u32>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(at: Invocation) {
  let query = itemIndex(at) / params.fields;
  if (query >= params.count) { return; }
  if (extractBits(kept[query / 4u], 8u * (query % 4u), 8u) == 0u) { results[itemIndex(at)] = NAN_BITS; }
}
