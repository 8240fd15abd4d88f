// Turns the heights and slopes at a run of grid nodes into vertices.

struct Params {
  first: u32,
  count: u32,
  width: u32,
}

@group(0) @binding(0) var<uniform> params: Params;
// For each grid line, its offset from the origin and its texture coordinate.
@group(0) @binding(1) var<storage, read> columns: array<vec2f>;
@group(0) @binding(2) var<storage, read> rows: array<vec2f>;
@group(0) @binding(3) var<storage, read_write> positions: array<array<f32, 3>>;
// On entry: the height and the slopes in x and y.
@group(0) @binding(4) var<storage, read_write> normals: array<array<f32, 3>>;
@group(0) @binding(5) var<storage, read_write> uvs: array<vec2f>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(at: Invocation) {
  let i = itemIndex(at);
  if (i >= params.count) { return; }
  let column = columns[(params.first + i) % params.width];
  let row = rows[(params.first + i) / params.width];
  let jet = normals[i];
  // Scaled first, so that the square of a steep slope cannot overflow.
  let normal = normalize(vec3f(-jet[1], -jet[2], 1.0) / max(1.0, max(abs(jet[1]), abs(jet[2]))));
  positions[i] = array(column.x, row.x, jet[0]);
  normals[i] = array(normal.x, normal.y, normal.z);
  uvs[i] = vec2f(column.y, row.y);
}
