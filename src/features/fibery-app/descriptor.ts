import { VERSION } from '../../core/version.js';
import { SCHEMA_VERSION } from './schema.js';

/** Fibery's documentation calls a field's label `name` in one place and `title` in another. */
const field = (id: string, label: string, type: string, description: string): object => ({
  id,
  name: label,
  title: label,
  type,
  description,
});

const TOGGL_TOKEN = {
  ...field(
    'toggl_token',
    'Personal Toggl token',
    'password',
    'Only for timer buttons: they then run your own timer. It is at https://track.toggl.com/profile.',
  ),
  optional: true,
};

export const DESCRIPTOR = {
  id: 'hourbridge',
  name: 'hourbridge',
  // Fibery reads the rest again only when this changes.
  version: `${VERSION}+${SCHEMA_VERSION}`,
  description: 'Toggl Track time per person and per entity, and buttons that start and stop a timer.',
  authentication: [
    {
      id: 'key',
      name: 'Access key',
      description: 'Paste a hourbridge key.',
      fields: [field('key', 'Access key', 'password', 'Made with `hourbridge keys create`.'), TOGGL_TOKEN],
    },
    {
      id: 'oauth2',
      name: 'Sign in to hourbridge',
      description: 'A hourbridge admin approves, and Fibery gets a read key.',
      fields: [field('callback_uri', 'callback_uri', 'oauth', 'Where the browser returns to Fibery.'), TOGGL_TOKEN],
    },
  ],
  sources: [],
  responsibleFor: { dataSynchronization: true, automations: true },
  actions: [
    {
      action: 'start-timer',
      name: 'Start timer',
      description: 'Starts a Toggl timer on an entity and writes its reference. Stops any other timer.',
      args: [
        {
          ...field('entity', 'Entity', 'text', 'A reference or URL, such as {{Name}} #{{Public Id}} [Scrum] [Task]'),
          textTemplateSupported: true,
        },
        ...[
          field(
            'project',
            'Project',
            'text',
            "A Toggl project's name or id. If blank, the one last used for the entity.",
          ),
          field('task', 'Task', 'text', "A Toggl task's name or id. It may be blank."),
          field('tag', 'Tags', 'text', 'Toggl tags, separated by commas. It may be blank.'),
        ].map((one) => ({ ...one, textTemplateSupported: true })),
      ],
    },
    { action: 'stop-timer', name: 'Stop timer', description: 'Stops the running Toggl timer.', args: [] },
  ],
};
