// A cell's moments. Their heights are measured from one of the cell's own points: from any farther reference,
// float32 would lose the misfit in the difference b − G·prior.
struct Moments { sums: Sums, reference: f32 }

fn pack(moments: Moments) -> Packed {
  return packSums(moments.sums, moments.reference);
}

fn unpack(packed: Packed) -> Moments {
  return Moments(unpackSums(packed), packed[9].w);
}

fn measuredFrom(moments: Moments, reference: f32) -> Sums {
  return lift(moments.sums, moments.reference - reference);
}
