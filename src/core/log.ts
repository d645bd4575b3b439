import { pino, type DestinationStream, type Logger } from 'pino';
import { redact } from './secrets.js';
import { secretsOf, type Settings } from './settings/index.js';

/** Writes to stderr, because stdout belongs to results and to the MCP protocol. */
export function createLogger(settings: Settings, destination: DestinationStream = process.stderr): Logger {
  // Nothing logs a secret on purpose; this catches one quoted by an outside error. A very short one would match anything.
  const secrets = secretsOf(settings).filter((secret) => secret.length >= 8);
  return pino(
    {
      level: settings.LOG_LEVEL,
      base: { pid: process.pid },
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
      hooks: { streamWrite: (line) => redact(line, secrets) },
    },
    destination,
  );
}
