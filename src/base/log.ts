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

export function createLog(config: LogConfig): Log {
  const logger = pino(
    {
      level: config.logLevel,
      base: undefined,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
    },
    isForPeople(config) ? { write: writeForPeople } : process.stdout,
  );
  return {
    info: (message, fields = {}) => logger.info(fields, '%s', message),
    warn: (message, fields = {}) => logger.warn(fields, '%s', message),
    error: (message, fields = {}) => logger.error(fields, '%s', message),
  };
}

function writeForPeople(line: string): void {
  const { level, msg } = JSON.parse(line) as { level: string; msg: string };
  const prefix = { warn: 'warning: ', error: 'error: ' }[level] ?? '';
  process.stdout.write(`${prefix}${msg.split('\n').map(printable).join('\n')}\n`);
}
