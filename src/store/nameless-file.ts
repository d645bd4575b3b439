import { randomUUID } from 'node:crypto';
import { open, rm, type FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** A temporary file that nobody else can open, and that is gone once it is closed, however the process ends. */
export async function openNamelessFile(): Promise<FileHandle> {
  const path = join(tmpdir(), `hourbridge-${randomUUID()}`);
  const file = await open(path, 'wx+', 0o600);
  await rm(path);
  return file;
}
