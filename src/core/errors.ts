export const HTTP_STATUS = {
  INVALID_DATE_FORMAT: 400,
  INVALID_DATE_RANGE: 400,
  DATE_RANGE_EXCEEDS_LIMIT: 400,
  INVALID_PARAMS: 400,
  UNAUTHORIZED: 401,
  FORBIDDEN: 403,
  WRITES_DISABLED: 403,
  USER_NOT_FOUND: 404,
  NOT_FOUND: 404,
  PAYLOAD_TOO_LARGE: 413,
  TOO_MANY_REQUESTS: 429,
  INTERNAL_ERROR: 500,
  API_ERROR: 502,
  RATE_LIMITED: 503,
  INCOMPLETE_RANGE: 503,
  SERVICE_NOT_INITIALIZED: 503,
} as const;

export type ErrorCode = keyof typeof HTTP_STATUS;

interface ErrorDetails {
  retryAfterSeconds?: number | undefined;
  cause?: unknown;
}

/** A failure whose message may be shown to the caller: it names the cause and, where there is one, the fix. */
export class AppError extends Error {
  override readonly name = 'AppError';
  readonly code: ErrorCode;
  readonly retryAfterSeconds: number | undefined;

  constructor(code: ErrorCode, message: string, { retryAfterSeconds, cause }: ErrorDetails = {}) {
    super(message, cause === undefined ? undefined : { cause });
    this.code = code;
    this.retryAfterSeconds = retryAfterSeconds === undefined ? undefined : Math.max(1, Math.ceil(retryAfterSeconds));
  }
}

const STORAGE_FAULTS: [prefix: string, message: string][] = [
  ['SQLITE_FULL', 'The disk that holds the database is full. Free some space; what was stored is unharmed.'],
  ['SQLITE_IOERR', 'The database could not be read or written. Check that its disk is not full or failing.'],
  ['SQLITE_READONLY', 'The database is read-only. Make it and its folder writable, or set HOURBRIDGE_DB elsewhere.'],
  ['SQLITE_CANTOPEN', 'The database cannot be opened. Make its folder writable, or set HOURBRIDGE_DB elsewhere.'],
  ['SQLITE_CORRUPT', 'The database is damaged. Restore a backup, or move the file away to start afresh.'],
  ['SQLITE_NOTADB', 'The file is damaged or is not a database. Restore a backup, or set HOURBRIDGE_DB elsewhere.'],
  ['SQLITE_BUSY', 'Another process has kept the database locked for too long. Try again.'],
];

export function systemCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

/** Unforeseen errors keep their text to themselves, since nobody has checked it for secrets. */
export function toAppError(error: unknown): AppError {
  if (error instanceof AppError) return error;
  const code = systemCode(error) ?? '';
  const known = STORAGE_FAULTS.find(([prefix]) => code.startsWith(prefix));
  return new AppError('INTERNAL_ERROR', known?.[1] ?? 'Something unexpected went wrong. The log has the details.', {
    cause: error,
  });
}

export function requireWrites(allowed: boolean, what: string): void {
  if (!allowed) {
    throw new AppError('WRITES_DISABLED', `Writes are off. Set HOURBRIDGE_ALLOW_WRITES=true to ${what}.`);
  }
}
