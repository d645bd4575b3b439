import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';

/** 43 characters that are safe in an address or a cookie. */
export function newSecret(): string {
  return randomBytes(32).toString('base64url');
}

export function sha256(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}

/** Tells tokens apart in the database without giving one away. */
export function fingerprint(token: string): string {
  return sha256(token).slice(0, 12);
}

export function isSameSecret(given: string, expected: string): boolean {
  return timingSafeEqual(Buffer.from(sha256(given)), Buffer.from(sha256(expected)));
}

export function redact(text: string, secrets: readonly string[]): string {
  return secrets.reduce((result, secret) => (secret ? result.replaceAll(secret, '[redacted]') : result), text);
}
