// Merges 2 × 2 cells of a level into one of the level above.
@group(0) @binding(0) var<uniform> above: Level;
@group(0) @binding(3) var<storage, read_write> merged: array<Packed>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(at: Invocation) {
  let item = i32(itemIndex(at));
  if (item >= above.width * above.height) { return; }
  let corner = 2 * vec2i(above.left + item % above.width, above.bottom + item / above.width);
  let slots = vec4i(slotOf(corner), slotOf(corner + vec2i(1, 0)), slotOf(corner + vec2i(0, 1)), slotOf(corner + 1));
  let filled = max(max(slots.x, slots.y), max(slots.z, slots.w));
  if (filled < 0) {
    merged[item][0] = vec4f(0);
    return;
  }
  let reference = unpack(moments[filled]).reference;
  let left = merge(sumsAt(slots.x, reference), sumsAt(slots.z, reference));
  let right = merge(sumsAt(slots.y, reference), sumsAt(slots.w, reference));
  merged[item] = pack(Moments(merge(left, right), reference));
}
