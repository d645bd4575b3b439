interface Words {
  heading: string;
  /** For time that has no value in the dimension. */
  none: string;
  yes: string;
  no: string;
}

const UNMATCHED = 'Unmatched time';

/** Only what does not follow from the name. */
const WORDS: Record<string, Partial<Words>> = {
  user: { heading: 'Person' },
  entity: { none: UNMATCHED },
  parent: { none: UNMATCHED },
  root: { heading: 'Top-level entity', none: UNMATCHED },
  description: { none: '(no description)' },
  matched_by: { heading: 'Kind of match', none: UNMATCHED },
  done: { none: 'No state' },
};

export function wordsFor(name: string): Words {
  const plain = name.replaceAll('_', ' ').replace('toggl', 'Toggl');
  const heading = plain.charAt(0).toUpperCase() + plain.slice(1);
  return { heading, none: `No ${plain}`, yes: heading, no: `Not ${plain}`, ...WORDS[name] };
}

/** `person and Toggl project`, to follow "by". */
export function describeDimensions(dimensions: readonly string[]): string {
  const names = dimensions.map((name) => wordsFor(name).heading.toLowerCase().replace('toggl', 'Toggl'));
  return new Intl.ListFormat('en-GB').format(names);
}
