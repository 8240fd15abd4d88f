// Appended to every kernel. A dispatch with more workgroups than one dimension allows is folded into rows,
// so the last row may run past the end: every kernel guards its tail.

// A quiet NaN. WGSL has no dependable NaN value, so results are stored as bits.
const NAN_BITS = 0x7fc00000u;

struct Invocation {
  @builtin(workgroup_id) group: vec3u,
  @builtin(num_workgroups) groups: vec3u,
  @builtin(local_invocation_index) lane: u32,
}

// For kernels with barriers, where the lane of an `Invocation` would make all of it non-uniform.
struct Group {
  @builtin(workgroup_id) id: vec3u,
  @builtin(num_workgroups) counts: vec3u,
}

fn groupIndex(group: vec3u, groups: vec3u) -> u32 {
  return group.y * groups.x + group.x;
}

fn itemIndex(at: Invocation) -> u32 {
  return groupIndex(at.group, at.groups) * WORKGROUP_SIZE + at.lane;
}
