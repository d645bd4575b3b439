import { readFile, stat } from 'node:fs/promises';
import { AppError, systemCode } from '../../../core/errors.js';
import { decodeBytes } from '../../../engine/sources/files/decode.js';

const MAX_MEGABYTES = 10;

/** The text of an .ics file, in whichever encoding it was saved. */
export async function readCalendarFile(path: string): Promise<{ text: string; warnings: string[] }> {
  const refuse = (error: unknown): never => {
    const code = systemCode(error) ?? 'unknown cause';
    throw new AppError(
      'INVALID_PARAMS',
      `${path} ${code === 'ENOENT' ? 'does not exist' : `cannot be read (${code})`}.`,
    );
  };
  if ((await stat(path).catch(refuse)).size > MAX_MEGABYTES * 1_000_000)
    throw new AppError('PAYLOAD_TOO_LARGE', `${path} is larger than ${MAX_MEGABYTES} MB. Export the holidays alone.`);
  // Some programs fold a long line in the middle of a character, so lines are joined before they are decoded.
  const bytes = Buffer.from(
    (await readFile(path).catch(refuse)).toString('latin1').replace(/\r?\n[ \t]/g, ''),
    'latin1',
  );
  const decoded = decodeBytes(path, bytes);
  const doubts =
    decoded.warnings.length > 0 ? [`${path} is not UTF-8, so its encoding was guessed. Check the names.`] : [];
  return { text: [...decoded.chunks()].join(''), warnings: doubts };
}
