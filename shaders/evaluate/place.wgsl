// Where a coordinate lies along one axis of a spline.
struct Place {
  piece: u32,
  // From 0 to 1 across the piece.
  t: f32,
  // The width of the domain over that of the piece.
  rate: f32,
  // 0 if the result is NaN.
  valid: u32,
}
