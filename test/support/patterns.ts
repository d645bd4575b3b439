import type { Test } from 'tap';

/** The lists in `actual` that are not as long as their counterparts in `pattern`. */
function wrongLengths(actual: any, pattern: unknown, path: string): string[] {
  if (typeof pattern !== 'object' || pattern === null) return [];
  const inner = Object.entries(pattern).flatMap(([key, part]) => wrongLengths(actual?.[key], part, `${path}.${key}`));
  if (!Array.isArray(pattern) || (Array.isArray(actual) && actual.length === pattern.length)) return inner;
  return [`${path} has ${Array.isArray(actual) ? actual.length : 'no'} items, not ${pattern.length}`, ...inner];
}

function withWholeLists(method: 'has' | 'hasStrict' | 'match') {
  return function assertion(t: Test, actual: unknown, pattern: unknown, message?: string) {
    const lists = wrongLengths(actual, pattern, 'value');
    // A failure then points at the test's line, not at this one.
    t.currentAssert = assertion;
    if (lists.length > 0) t.fail(message ?? 'lists should be as long as in the pattern', { lists });
    else t[method](actual, pattern, ...(message === undefined ? [] : [message]));
  };
}

// tap reads a list in a pattern as a prefix: `[]` accepts any list, and `[a]` accepts `[a, b]`. These do not.
export const hasWholeLists = withWholeLists('has');
export const hasStrictWholeLists = withWholeLists('hasStrict');
export const matchWholeLists = withWholeLists('match');
