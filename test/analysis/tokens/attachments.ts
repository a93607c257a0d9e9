/** A block with its bytes inline. */
export const attachment = (type, bytes) => ({
  type,
  source: { type: 'base64', data: bytes.toString('base64') },
});

/** The start of a PNG, which is all that is read of one. */
export function png(width, height) {
  const bytes = Buffer.alloc(33);
  bytes.write('\x89PNG\r\n\x1a\n\0\0\0\rIHDR', 'latin1');
  bytes.writeUInt32BE(width, 16);
  bytes.writeUInt32BE(height, 20);
  return bytes;
}
