import { pino, type DestinationStream, type Logger } from 'pino';
import { redactorFor, type Settings } from './settings/index.js';

/** Writes to stderr, because stdout belongs to results and to the MCP protocol. */
export function createLogger(settings: Settings, destination: DestinationStream = process.stderr): Logger {
  return pino(
    {
      level: settings.LOG_LEVEL,
      base: { pid: process.pid },
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
      hooks: { streamWrite: redactorFor(settings) },
    },
    destination,
  );
}
