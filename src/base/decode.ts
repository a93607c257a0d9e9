import { isUtf8 } from 'node:buffer';

type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be';

/** By the byte order mark. Without one, JSON and YAML begin in ASCII, so UTF-16 shows as a zero byte. */
export function encodingOf([first, second]: Uint8Array): Encoding {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  return 'utf-8';
}

/** A file as an editor or a Windows shell saved it, as text with no byte order mark and LF line ends. */
export function decodeText(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  const isAnsi = encoding === 'utf-8' && !isUtf8(bytes);
  return new TextDecoder(isAnsi ? 'windows-1252' : encoding).decode(bytes).replace(/\r\n?/g, '\n');
}
