import { pino } from 'pino';
import { printable } from './text.js';

type Write = (message: string, fields?: object) => void;

/** A message stands on its own for people; fields repeat its facts for programs. */
export interface Log {
  info: Write;
  warn: Write;
  error: Write;
}

type LogConfig = { logFormat: 'auto' | 'text' | 'json'; logLevel: keyof Log | 'silent' };

const isForPeople = ({ logFormat }: LogConfig): boolean =>
  logFormat === 'auto' ? process.stdout.isTTY : logFormat === 'text';

/** How much of the log may wait for a reader. Past it, lines are dropped. */
const MAX_WAITING_BYTES = 1024 * 1024;

/** Node's writes to a terminal block, so Ctrl-S would stop the whole thread. */
function unblock(stream: NodeJS.WriteStream): void {
  const { _handle: handle } = stream as { _handle?: { setBlocking?(isBlocking: boolean): void } };
  if (stream.isTTY && process.platform !== 'win32') handle?.setBlocking?.(false);
}

/** The service's log, on standard output. Writing to it never waits. */
export function createLog(config: LogConfig): Log {
  const { stdout } = process;
  const format = isForPeople(config) ? forPeople : String;
  let dropped = 0;
  unblock(stdout);

  function write(line: string): void {
    if (dropped === 0 && stdout.writableLength < MAX_WAITING_BYTES) {
      stdout.write(format(line));
      return;
    }
    if (dropped === 0) stdout.once('drain', reportDropped);
    dropped++;
  }

  function reportDropped(): void {
    const lines = dropped;
    dropped = 0;
    logger.warn({ event: 'log_dropped', lines }, 'standard output was blocked; log lines dropped: %d', lines);
  }

  const logger = pino(
    {
      level: config.logLevel,
      base: undefined,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
    },
    { write },
  );
  return {
    info: (message, fields = {}) => logger.info(fields, '%s', message),
    warn: (message, fields = {}) => logger.warn(fields, '%s', message),
    error: (message, fields = {}) => logger.error(fields, '%s', message),
  };
}

function forPeople(line: string): string {
  const { level, msg } = JSON.parse(line) as { level: string; msg: string };
  const prefix = { warn: 'warning: ', error: 'error: ' }[level] ?? '';
  return `${prefix}${msg.split('\n').map(printable).join('\n')}\n`;
}
