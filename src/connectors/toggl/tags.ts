export interface TaggedRow {
  tag_ids?: number[] | null | undefined;
  tag_names?: string[] | null | undefined;
}

/**
 * The names of the tags that are new in these rows. Undefined when the rows lack names or contradict what is known, so
 * that only Toggl's list can tell. A row's names need not be in the order of its ids: a pair that only ever comes
 * together may be learnt crosswise, which gives every entry the right names until a row shows it up.
 */
export function learnTags(
  known: ReadonlyMap<number, string>,
  rows: readonly TaggedRow[],
): Map<number, string> | undefined {
  const learnt = new Map<number, string>();
  const tagged = rows.filter((row) => row.tag_ids?.length);
  for (const row of tagged.sort((a, b) => (a.tag_ids?.length ?? 0) - (b.tag_ids?.length ?? 0))) {
    const ids = row.tag_ids ?? [];
    const names = ids.map((id) => learnt.get(id) ?? known.get(id));
    const unnamed = ids.filter((_, index) => names[index] === undefined);
    // A row without names would never show that a tag has been renamed.
    if (!row.tag_names?.length) return undefined;
    const unclaimed = (row.tag_names ?? []).filter((name) => !names.includes(name));
    if (unclaimed.length !== unnamed.length) return undefined;
    unnamed.forEach((id, index) => learnt.set(id, unclaimed[index] ?? ''));
  }
  return learnt;
}
