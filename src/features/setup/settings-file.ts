import { randomUUID } from 'node:crypto';
import {
  chownSync,
  existsSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { AppError, systemCode } from '../../core/errors.js';
import { editEnvFile } from '../../core/settings/edit-env-file.js';

/** The file appears whole or not at all, and is never readable by others on the way. */
function replace(path: string, bytes: Buffer): void {
  const draft = `${path}.${randomUUID()}`;
  try {
    writeFileSync(draft, bytes, { mode: 0o600, flag: 'wx', flush: true });
    // Under sudo, a service's file would become root's, and the service could no longer read it.
    const old = process.getuid?.() === 0 ? statSync(path, { throwIfNoEntry: false }) : undefined;
    if (old) chownSync(draft, old.uid, old.gid);
    renameSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
}

/** Creates the file if need be, and leaves it with mode 0600. A link stays a link. */
export function saveSettings(path: string, changes: Record<string, string>): void {
  try {
    const exists = existsSync(path);
    replace(exists ? realpathSync(path) : path, editEnvFile(exists ? readFileSync(path) : Buffer.of(), changes, path));
  } catch (error) {
    const code = systemCode(error);
    if (error instanceof AppError || code === undefined) throw error;
    throw new AppError(
      'INVALID_PARAMS',
      `Cannot write ${path} (${code}). Check that its folder exists and is writable, or name another file with --env-file.`,
    );
  }
}
