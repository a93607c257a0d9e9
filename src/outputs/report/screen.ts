/** Where text is going. A pipe or a file has no width and takes no colour. */
export interface Screen {
  columns: number;
  /** Bits of colour, as `getColorDepth` gives them: 1 is none. */
  colourDepth: number;
}

export const PLAIN: Screen = { columns: Infinity, colourDepth: 1 };

interface Output {
  isTTY?: boolean;
  columns?: number;
  getColorDepth?(env: object): number;
}

export function screenOf(output: Output = process.stdout, env = process.env): Screen {
  if (!output.isTTY) return PLAIN;
  const colourDepth = env.NO_COLOR ? 1 : (output.getColorDepth?.(env) ?? 1);
  return { columns: output.columns || 80, colourDepth };
}

export type Style = 'bold' | 'dim' | 'red' | 'green' | 'yellow' | `#${string}`;

const CODES = new Map<Style, string>([
  ['bold', '1'],
  ['dim', '2'],
  ['red', '31'],
  ['green', '32'],
  ['yellow', '33'],
]);

/** The nearest that the terminal has to `#rrggbb`: itself, one of the 6 × 6 × 6 cube, or cyan. */
function colourCode(hex: string, colourDepth: number): string {
  const channels = [...Buffer.from(hex.slice(1), 'hex')];
  if (colourDepth >= 24) return `38;2;${channels.join(';')}`;
  if (colourDepth < 8) return '36';
  const step = (channel: number) => Math.max(0, Math.round((channel - 55) / 40));
  return `38;5;${16 + channels.reduce((index, channel) => index * 6 + step(channel), 0)}`;
}

export function paint(text: string, style: Style, { colourDepth }: Screen): string {
  if (colourDepth <= 1 || text === '') return text;
  return `\x1b[${CODES.get(style) ?? colourCode(style, colourDepth)}m${text}\x1b[0m`;
}
