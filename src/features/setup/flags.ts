import { Option, type Command } from 'commander';
import type { CommonFlags } from '../../surfaces/cli/flags.js';

export const CHANNELS = ['none', 'slack', 'mail', 'folder'] as const;
export type Channel = (typeof CHANNELS)[number];

export interface InitFlags extends CommonFlags {
  input: boolean;
  togglToken?: string;
  workspace?: string;
  fibery?: boolean;
  fiberyUrl?: string;
  fiberyToken?: string;
  proposals?: boolean;
  todoist?: boolean;
  todoistToken?: string;
  digest?: Channel;
  slackWebhookUrl?: string;
  smtpUrl?: string;
  smtpUser?: string;
  smtpPassword?: string;
  digestFrom?: string;
  digestTo?: string;
  digestDir?: string;
}

export function addAnswerFlags(command: Command): Command {
  const answer = (flags: string, help: string, implies: Partial<InitFlags>): Option =>
    new Option(flags, help).implies(implies);
  return command
    .option('--no-input', 'Ask nothing, as without a terminal. What no flag answers stays as it is')
    .option('--toggl-token <token>', "A workspace admin's API token; or set TOGGL_API_TOKEN, which `ps` does not show")
    .option('--workspace <id|name>', 'The Toggl workspace')
    .option('--fibery', 'Connect Fibery')
    .option('--no-fibery', 'Leave Fibery as it is')
    .addOption(answer('--fibery-url <address>', "The Fibery workspace's address", { fibery: true }))
    .addOption(answer('--fibery-token <token>', 'A Fibery API token', { fibery: true }))
    .option('--proposals', "Accept the settings that Fibery's schema suggests")
    .option('--no-proposals', 'Decline them')
    .option('--todoist', 'Connect Todoist')
    .option('--no-todoist', 'Leave Todoist as it is')
    .addOption(answer('--todoist-token <token>', 'A Todoist API token', { todoist: true }))
    .addOption(new Option('--digest <channel>', 'The channel to set up for the weekly digest').choices(CHANNELS))
    .option('--slack-webhook-url <address>', "A Slack incoming webhook's address")
    .option('--smtp-url <address>', 'The mail server, as host:port or as in SMTP_URL')
    .option('--smtp-user <name>', "The mail server's user, if the address has none")
    .option('--smtp-password <password>', "That user's password")
    .option('--digest-from <address>', "The mail's sender")
    .option('--digest-to <addresses>', "The mail's recipients, with commas between them")
    .option('--digest-dir <folder>', 'A folder for the digest as Markdown files');
}
