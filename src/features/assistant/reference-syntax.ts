import type { Settings } from '../../core/settings/index.js';

/** How descriptions are read, as this installation is set up. */
export function referenceSyntax({ HOURBRIDGE_BARE_IDS: bareIds, HOURBRIDGE_MATCH_TITLES: titles }: Settings): string {
  return `# How a description names an entity

| Form | Example | Key |
|---|---|---|
| Qualified | \`Design UI #456 [Scrum] [Task] [Moneyball]\` | \`fibery:scrum/task/456\` |
| Todoist | \`Send invoice #6Qx7Hm2RfW9cVp4J [Todoist]\` | \`todoist:6Qx7Hm2RfW9cVp4J\` |
| URL | \`Design UI https://example.fibery.io/Scrum/Task/Design-UI-456\` | \`fibery:scrum/task/456\` |
${bareIds ? '| Bare | `Design UI #456` | `fibery:456` |' : '\nA bare id such as `#456`, with no brackets, does not count here.'}

- The brackets after the id are database, type and project, in that order. Further ones are ignored.
- The rightmost qualified reference or URL wins${bareIds ? '; failing that, the rightmost bare id' : ''}.
- The label is the text before the reference, or if there is none, the text after it.
- Database, type and id make the entity. Case does not matter in the first two, and leading zeros are dropped.
- An exact link rule beats any reference.${titles && bareIds ? ' A description that is the whole title of one open entity beats a bare id inside it.' : ''}
- With no reference, one in the name of the entry's Toggl task counts, then a glob rule${titles ? ', and then the title of exactly one entity that was open that day' : ''}. The rest is unmatched.

Wherever a tool takes an entity, its key, a reference and a URL all work. \`parse_reference\` explains any description.
`;
}
