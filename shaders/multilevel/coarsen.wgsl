// Merges 2 × 2 cells of a level into one of the level above.
@compute @workgroup_size(WORKGROUP_SIZE)
fn main(at: Invocation) {
  let place = placeOf(itemIndex(at));
  if (!place.stored) { return; }
  let corner = 2 * vec2i(place.cell);
  let slots = vec4i(slotOf(corner), slotOf(corner + vec2i(1, 0)), slotOf(corner + vec2i(0, 1)), slotOf(corner + 1));
  let filled = max(max(slots.x, slots.y), max(slots.z, slots.w));
  if (filled < 0) { return; }
  let reference = unpack(moments[filled]).reference;
  let left = merge(sumsAt(slots.x, reference), sumsAt(slots.z, reference));
  let right = merge(sumsAt(slots.y, reference), sumsAt(slots.w, reference));
  tileMoments[place.slot] = pack(Moments(merge(left, right), reference));
}
