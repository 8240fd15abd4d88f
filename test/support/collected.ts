/** The bytes that `write` sends to the stream that it is given. */
export async function collected(write) {
  const pieces = [];
  await write(new WritableStream({ write: (piece) => void pieces.push(piece) }));
  return new Uint8Array(await new Blob(pieces).arrayBuffer());
}
