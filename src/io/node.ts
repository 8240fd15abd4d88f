/** Whether this is Node, or a runtime with its modules. */
export function inNode(): boolean {
  return typeof process === 'object' && typeof process.versions?.node === 'string';
}
