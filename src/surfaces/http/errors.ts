import type { FastifyReply, FastifyRequest } from 'fastify';
import { AppError, HTTP_STATUS, toAppError } from '../../core/errors.js';
import { failure } from '../operations/envelope.js';

export const MAX_BODY_BYTES = 1024 * 1024;

/** Whatever was thrown while answering, as one of ours. Faults of our own are logged here. */
export function explain(error: unknown, request: FastifyRequest): AppError {
  const status = error instanceof Error && 'statusCode' in error ? Number(error.statusCode) : 500;
  if (status === 413)
    return new AppError('PAYLOAD_TOO_LARGE', `The body is over the limit of ${MAX_BODY_BYTES} bytes.`);
  if (status === 415)
    return new AppError('INVALID_PARAMS', 'Send the body as JSON, with Content-Type: application/json.');
  if (status === 404) return new AppError('NOT_FOUND', 'There is nothing at this address.');
  if (status < 500) return new AppError('INVALID_PARAMS', `The request is malformed: ${(error as Error).message}`);

  const known = toAppError(error);
  // The route's pattern, never the URL: an address may hold a token.
  if (known.code === 'INTERNAL_ERROR')
    request.log.error({ err: error, route: request.routeOptions.url }, 'request failed');
  return known;
}

/** Sets the status and the headers that go with an error, leaving the body to the caller. */
export function markFailure(reply: FastifyReply, error: AppError): FastifyReply {
  if (error.retryAfterSeconds !== undefined) reply.header('retry-after', error.retryAfterSeconds);
  if (error.code === 'UNAUTHORIZED' && !reply.hasHeader('www-authenticate')) reply.header('www-authenticate', 'Bearer');
  return reply.code(HTTP_STATUS[error.code]);
}

export function sendFailure(error: unknown, request: FastifyRequest, reply: FastifyReply): void {
  const known = explain(error, request);
  reply.removeHeader('content-disposition');
  void markFailure(reply, known).type('application/json').send(failure(known));
}
