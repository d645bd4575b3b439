import { AppError, type ErrorCode } from '../../core/errors.js';
import { oneLine, truncate } from '../../core/text.js';
import type { ErrorBody } from './shapes.js';

/** `plan` is a limit of the Todoist plan or a missing permission: Todoist answers 403 to both. */
export type Reason = 'token' | 'plan' | 'missing' | 'invalid' | 'limit' | 'other';

const VERDICTS: Record<Reason, [code: ErrorCode, advice: string]> = {
  token: [
    'API_ERROR',
    'Todoist does not accept the token. Copy it from Settings > Integrations > Developer into TODOIST_API_TOKEN.',
  ],
  plan: ['API_ERROR', "Todoist does not allow this. It may be beyond the account's plan or permissions."],
  missing: ['NOT_FOUND', 'Todoist has no such item.'],
  invalid: ['INVALID_PARAMS', 'Todoist refused the request.'],
  limit: ['RATE_LIMITED', 'Todoist is limiting requests.'],
  other: ['API_ERROR', 'Todoist could not do this.'],
};

function reasonOf(status: number, { error_tag: tag = '', error }: ErrorBody): Reason {
  if (status === 401 || tag === 'AUTH_INVALID_TOKEN') return 'token';
  // A command reports a missing item with http_code 400. A 404 that explains nothing did not come from the API.
  if (tag.endsWith('NOT_FOUND') || (status === 404 && error !== undefined)) return 'missing';
  if (status === 402 || status === 403) return 'plan';
  if (status === 429) return 'limit';
  return status === 400 ? 'invalid' : 'other';
}

/** Todoist's "no" to a request or to one command. */
export class Refusal extends AppError {
  readonly reason: Reason;
  readonly tag: string | undefined;

  constructor(status: number, body: ErrorBody) {
    const reason = reasonOf(status, body);
    const [code, advice] = VERDICTS[reason];
    const { argument, explanation, retry_after: wait } = body.error_extra ?? {};
    const said = [body.error_tag, body.error, argument, explanation].filter(Boolean).join(': ');
    const detail = truncate(oneLine(said), 200) || `HTTP ${status}; check TODOIST_BASE_URL`;
    // `retry_after` also comes with errors that no wait will cure.
    super(code, `${advice} (${detail})`, { retryAfterSeconds: reason === 'limit' ? wait : undefined });
    this.reason = reason;
    this.tag = body.error_tag;
  }
}

/** For `catch`: undefined if Todoist refused for one of these reasons. Anything else is thrown on. */
export function unlessRefused(...reasons: Reason[]): (error: unknown) => undefined {
  return (error) => {
    if (error instanceof Refusal && reasons.includes(error.reason)) return undefined;
    throw error;
  };
}
