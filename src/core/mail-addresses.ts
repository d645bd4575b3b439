/** One plain address: nothing in it can start a second address or another header. */
export function isMailAddress(value: string): boolean {
  return /^[^\s\p{Cc}@<>(),;:"\\[\]]+@[\p{L}\p{N}-]+(\.[\p{L}\p{N}-]+)*$/u.test(value);
}

/**
 * The form in which addresses are compared when rights depend on it. Only A to Z are folded: Unicode's rules would make
 * the Kelvin sign a k, and so let one mailbox pass for another.
 */
export function normalizeAddress(address: string): string {
  return address.trim().replace(/[A-Z]/g, (letter) => letter.toLowerCase());
}
