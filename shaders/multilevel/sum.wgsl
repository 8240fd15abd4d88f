// Sums the points of each cell, in a fixed order. They come sorted, so neighbouring invocations read neighbouring
// points, and a cell that would take too long comes as moments: see core/scattered/multilevel/packing.ts.
struct Params { count: u32 }

const SUMMED = 0x80000000u;

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage, read> starts: array<u32>;
@group(0) @binding(2) var<storage, read> vectors: array<vec4f>;
@group(0) @binding(3) var<storage, read_write> moments: array<Packed>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(at: Invocation) {
  let cell = itemIndex(at);
  if (cell >= params.count) { return; }
  let start = starts[cell] & ~SUMMED;
  let end = starts[cell + 1] & ~SUMMED;
  if (start == end) {
    moments[cell][0] = vec4f(0);
  } else if (starts[cell] >= SUMMED) {
    for (var k = 0u; k < 10; k++) { moments[cell][k] = vectors[start + k]; }
  } else {
    let reference = vectors[start].z;
    var sums: Sums;
    for (var k = start; k < end; k++) { sums = sumPoints(sums, vectors[k] - vec4f(0, 0, reference, 0), 0, 0, 1); }
    moments[cell] = pack(Moments(sums, reference));
  }
}
