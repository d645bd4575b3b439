/** The form in which users' text is compared: without regard to case or Unicode form. */
export function foldCase(text: string): string {
  // A filter folds every entry that it looks at, and most text needs none of what follows.
  if (/^[ -~]*$/.test(text)) return text.toLowerCase();
  // Going through upper case joins forms that lower case alone keeps apart, such as ß and ss.
  return text.normalize('NFKC').toUpperCase().toLowerCase().replaceAll('ς', 'σ').normalize('NFKC');
}

/** As `foldCase`, and with any run of white space as one space. */
export function foldText(text: string): string {
  return foldCase(text).replace(/\s+/g, ' ').trim();
}

/** The form in which database and type names are compared. Fibery writes a space as `_`, `-` or `~`. */
export function foldName(name: string): string {
  return foldCase(name)
    .split(/[\s_~-]+/)
    .filter(Boolean)
    .join('-');
}

/** The form in which a description is compared with a title: apart from case, spacing and Markdown. */
export function foldTitle(title: string): string {
  const plain = title
    .replace(/\[([^[\]]*)\]\([^()\s]*\)/g, '$1')
    .replace(/^\s*#{1,6}\s/, '')
    .replace(/[*`]|~~|(?<![\p{L}\p{N}_])_{1,3}|_{1,3}(?![\p{L}\p{N}_])/gu, '');
  return foldText(plain);
}

/** `*` stands for any text and `?` for one character; case and spacing are ignored. Takes at most pattern × text steps. */
export function globMatcher(glob: string): (text: string) => boolean {
  const pattern = Array.from(foldText(glob));
  return (text) => {
    const chars = Array.from(foldText(text));
    let [at, star, starAt] = [0, -1, 0];
    for (let index = 0; index < chars.length;) {
      if (pattern[at] === '*') [star, starAt] = [at++, index];
      else if (pattern[at] === '?' || pattern[at] === chars[index]) [at, index] = [at + 1, index + 1];
      else if (star >= 0) [at, index] = [star + 1, ++starAt];
      else return false;
    }
    return pattern.slice(at).every((char) => char === '*');
  };
}

/** Cuts to at most `max` characters, an ellipsis included, and never inside a surrogate pair. */
export function truncate(text: string, max: number): string {
  if (text.length <= max) return text;
  return `${text.slice(0, max - 1).replace(/[\uD800-\uDBFF]$/, '')}…`;
}

/** Replaces line breaks, terminal escapes and direction overrides, so that the text stays on its own line. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029\u202A-\u202E\u2066-\u2069]+/gu, ' ');
}

export function escapeMarkdown(text: string): string {
  return oneLine(text).replace(/[\\`*_[\]<>|~&$]/g, '\\$&');
}

export function plural(count: number, one: string, many = `${one}s`): string {
  return `${count.toLocaleString('en-US')} ${count === 1 ? one : many}`;
}

/** Orders by code unit, so that the result does not depend on the machine's locale. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
