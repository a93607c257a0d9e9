import { isUtf8 } from 'node:buffer';
import { InputError } from './errors.js';

type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be';

/** By the byte order mark. Without one, JSON and YAML begin in ASCII, so UTF-16 shows as a zero byte. */
export function encodingOf([first, second]: Uint8Array): Encoding {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  return 'utf-8';
}

export const NOT_UNICODE = 'the text is not UTF-8 or UTF-16; save the file as UTF-8';

/** Whether the bytes are in an older code page, such as Windows-1252, and not Unicode. */
const isLegacy = (bytes: Uint8Array) => encodingOf(bytes) === 'utf-8' && !isUtf8(bytes);

/**
 * Text as an editor or a Windows shell saved it, with no byte order mark and LF line ends. A legacy code page
 * is taken for Windows-1252, which is a guess: where names matter, use `decodeUnicode`.
 */
export const decodeText = (bytes: Uint8Array): string =>
  new TextDecoder(isLegacy(bytes) ? 'windows-1252' : encodingOf(bytes)).decode(bytes).replace(/\r\n?/g, '\n');

/** The same, but a file in a legacy code page is refused, with the first line that shows it. */
export function decodeUnicode(bytes: Uint8Array, path: string): string {
  if (!isLegacy(bytes)) return decodeText(bytes);
  const lines = Buffer.from(bytes).toString('latin1').split('\n');
  const index = lines.findIndex((line) => !isUtf8(Buffer.from(line, 'latin1')));
  throw new InputError(`${path}:${index + 1}: ${NOT_UNICODE}`);
}
