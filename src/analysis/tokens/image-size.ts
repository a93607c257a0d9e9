export type ImageSize = [width: number, height: number];

/** The size in the header of a PNG, GIF, WebP or JPEG: the formats that the API takes. */
export function imageSize(bytes: Buffer): ImageSize | undefined {
  if (bytes.length < 30) return undefined;
  const has = (mark: string, at = 0) => bytes.toString('latin1', at, at + mark.length) === mark;
  if (has('\x89PNG')) return [bytes.readUInt32BE(16), bytes.readUInt32BE(20)];
  if (has('GIF8')) return [bytes.readUInt16LE(6), bytes.readUInt16LE(8)];
  if (has('WEBPVP8 ', 8)) return [bytes.readUInt16LE(26) & 0x3fff, bytes.readUInt16LE(28) & 0x3fff];
  if (has('WEBPVP8X', 8)) return [bytes.readUIntLE(24, 3) + 1, bytes.readUIntLE(27, 3) + 1];
  if (has('WEBPVP8L', 8)) {
    const bits = bytes.readUInt32LE(21);
    return [(bits & 0x3fff) + 1, ((bits >> 14) & 0x3fff) + 1];
  }
  return has('\xff\xd8') ? jpegSize(bytes) : undefined;
}

/** Markers C0 to CF start a frame, but for these three. */
const NOT_FRAMES = [0xc4, 0xc8, 0xcc];

function jpegSize(bytes: Buffer): ImageSize | undefined {
  for (let at = 2; at + 9 <= bytes.length && bytes[at] === 0xff; at += 2 + bytes.readUInt16BE(at + 2)) {
    const marker = bytes.readUInt8(at + 1);
    if (marker >> 4 === 0xc && !NOT_FRAMES.includes(marker))
      return [bytes.readUInt16BE(at + 7), bytes.readUInt16BE(at + 5)];
  }
  return undefined;
}
