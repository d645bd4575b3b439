import { z } from 'zod';
import { HTTP_STATUS, type AppError, type ErrorCode } from '../../core/errors.js';
import { metadataSchema, type Metadata } from '../../engine/reports/shapes.js';
import type { Result } from './operation.js';

export interface Success<Data = unknown> {
  status: 'success';
  error: null;
  data: Data;
  metadata: Partial<Metadata>;
}

export interface Failure {
  status: 'error';
  data: null;
  error: { code: ErrorCode; message: string; retry_after_seconds?: number };
}

export function success<Data>({ data, metadata }: Result<Data>): Success<Data> {
  return { status: 'success', error: null, data, metadata: { warnings: [], ...metadata } };
}

/** The same envelope round data that is already JSON, in parts. */
export function encodedSuccess(result: Result<Uint8Array[]>): Uint8Array[] {
  const metadata = JSON.stringify(success(result).metadata);
  return [
    Buffer.from('{"status":"success","error":null,"data":'),
    ...result.data,
    Buffer.from(`,"metadata":${metadata}}`),
  ];
}

export function failure({ code, message, retryAfterSeconds }: AppError): Failure {
  const retry = retryAfterSeconds === undefined ? {} : { retry_after_seconds: retryAfterSeconds };
  return { status: 'error', data: null, error: { code, message, ...retry } };
}

export function successSchema(data: z.ZodType): z.ZodObject {
  return z.object({ status: z.literal('success'), error: z.null(), data, metadata: metadataSchema.partial() });
}

export const failureSchema = z.object({
  status: z.literal('error'),
  data: z.null(),
  error: z.object({
    code: z.enum(Object.keys(HTTP_STATUS)),
    message: z.string(),
    retry_after_seconds: z.number().optional(),
  }),
});
