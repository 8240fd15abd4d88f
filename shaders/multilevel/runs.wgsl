// Reads a batch of points, sorted by cell. A point is u, v, z and its squared weight.
struct Params { count: u32 }
struct Entry { cell: u32, point: u32 }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage, read> sorted: array<Entry>;
@group(0) @binding(2) var<storage, read> points: array<vec4f>;

fn heightAt(position: u32) -> f32 {
  return points[sorted[position].point].z;
}

fn sumRun(start: u32, end: u32, reference: f32) -> Sums {
  var sums: Sums;
  for (var position = start; position < end; position++) {
    let point = points[sorted[position].point];
    sums = addPoint(sums, point.x, point.y, point.z - reference, point.w);
  }
  return sums;
}
