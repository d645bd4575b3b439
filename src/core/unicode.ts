import { isUtf8 } from 'node:buffer';

export type UnicodeEncoding = 'utf-8' | 'utf-16le' | 'utf-16be';

/** Which form of Unicode a text file is in, or undefined when it is in none, as with a Windows code page. */
export function unicodeEncoding(bytes: Buffer): UnicodeEncoding | undefined {
  return utf16Encoding(bytes) ?? (isUtf8(bytes) ? 'utf-8' : undefined);
}

/** The start of a file is enough to tell. */
export function utf16Encoding(bytes: Buffer): UnicodeEncoding | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';

  // Without a byte-order mark, UTF-16 shows in the zero byte beside each ASCII character.
  const head = bytes.subarray(0, 64);
  const mostlyZero = (parity: number): boolean =>
    head.filter((byte, at) => byte === 0 && at % 2 === parity).length > head.length / 4;
  if (mostlyZero(0) !== mostlyZero(1)) return mostlyZero(1) ? 'utf-16le' : 'utf-16be';
  return undefined;
}
