// The way down a prefix sum: each value becomes the sum of all before it, given that sum for its block.
// Neighbouring lanes take neighbouring runs of a few values.

struct Params { count: u32 }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage, read_write> values: array<u32>;
@group(0) @binding(2) var<storage, read> sums: array<u32>;

const RUN = BLOCK / WORKGROUP_SIZE;
// Totals for teams of lanes let each lane find what comes before it in few reads, after a single barrier.
const TEAM = 8u;

var<workgroup> laneTotals: array<u32, WORKGROUP_SIZE>;
var<workgroup> teamTotals: array<atomic<u32>, WORKGROUP_SIZE / TEAM>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(group: Group, @builtin(local_invocation_index) lane: u32) {
  let block = groupIndex(group.id, group.counts);
  if (block * BLOCK >= params.count) { return; }
  let first = block * BLOCK + lane * RUN;
  let end = min(first + RUN, params.count);
  var total = 0u;
  for (var i = first; i < end; i++) { total += values[i]; }
  laneTotals[lane] = total;
  atomicAdd(&teamTotals[lane / TEAM], total);
  workgroupBarrier();

  var sum = select(sums[block], 0u, block == 0u);
  for (var team = 0u; team < lane / TEAM; team++) { sum += atomicLoad(&teamTotals[team]); }
  for (var other = lane - lane % TEAM; other < lane; other++) { sum += laneTotals[other]; }
  for (var i = first; i < end; i++) {
    let value = values[i];
    values[i] = sum;
    sum += value;
  }
}
