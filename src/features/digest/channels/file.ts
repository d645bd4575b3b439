import { randomUUID } from 'node:crypto';
import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { AppError, systemCode } from '../../../core/errors.js';

/** The file appears whole or not at all, so writing it again after a kill is harmless. */
export async function writeDigestFile(folder: string, name: string, markdown: string): Promise<void> {
  const draft = join(folder, `.${name}.${randomUUID()}`);
  try {
    await mkdir(folder, { recursive: true });
    await writeFile(draft, markdown, { flush: true });
    await rename(draft, join(folder, name));
  } catch (error) {
    await rm(draft, { force: true }).catch(() => undefined);
    const code = systemCode(error) ?? 'unknown cause';
    throw new AppError('INTERNAL_ERROR', `Cannot write ${name} (${code}). Check that DIGEST_DIR is a writable folder.`);
  }
}
