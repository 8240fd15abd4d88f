// Writes the triangles that a mask keeps of a uniform mesh, with no gaps. src/mesh/grid.ts has the numbering.

struct Params {
  first: u32,
  count: u32,
  width: u32,
}

// Consecutive triangles, and how many come before them. Without a mask there is one run.
struct Run {
  kept: u32,
  dropped: u32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage, read> runs: array<Run>;
@group(0) @binding(2) var<storage, read_write> indices: array<array<u32, 3>>;

fn runOf(kept: u32) -> Run {
  var low = 0u;
  var high = arrayLength(&runs);
  while (high - low > 1u) {
    let middle = (low + high) / 2u;
    if (runs[middle].kept <= kept) { low = middle; } else { high = middle; }
  }
  return runs[low];
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(at: Invocation) {
  let i = itemIndex(at);
  if (i >= params.count) { return; }
  let triangle = params.first + i + runOf(params.first + i).dropped;
  let quad = triangle / 2u;
  let corner = quad + quad / (params.width - 1u);
  let above = corner + params.width;
  let vertices = select(vec3u(corner, corner + 1u, above), vec3u(above + 1u, above, corner + 1u), triangle % 2u == 1u);
  indices[i] = array(vertices.x, vertices.y, vertices.z);
}
