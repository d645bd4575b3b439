import { accessSync, constants, mkdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { resolve } from 'node:path';
import { AppError, systemCode } from '../../../core/errors.js';
import { CHANNELS, type Channel, type InitFlags } from '../flags.js';
import { tellHeading, type Session } from '../session.js';
import { addMail } from './mail.js';

async function addSlack(session: Session, flags: InitFlags): Promise<void> {
  const SLACK_WEBHOOK_URL = await session.ask.text({
    label: "The incoming webhook's address",
    flag: '--slack-webhook-url',
    given: flags.slackWebhookUrl,
    fallback: session.current('SLACK_WEBHOOK_URL'),
    isSecret: true,
  });
  session.save(
    { SLACK_WEBHOOK_URL },
    'The digest will go to Slack. Nothing was posted; `hourbridge digest send` tries it.',
  );
}

async function addFolder(session: Session, flags: InitFlags): Promise<void> {
  const current = session.current('DIGEST_DIR');
  const given = await session.ask.text({
    label: 'Folder',
    flag: '--digest-dir',
    given: flags.digestDir,
    fallback: current ?? 'digests',
  });
  // The server may be started elsewhere, and no shell has seen what was typed here.
  const folder = resolve(given.replace(/^~(?=$|[/\\])/, () => homedir()));
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
  } catch (error) {
    throw new AppError('INVALID_PARAMS', `Cannot write to ${folder} (${systemCode(error) ?? 'unknown cause'}).`);
  }
  session.save({ DIGEST_DIR: given === current ? given : folder }, `The digest will be written to ${folder}.`);
}

const STEPS = {
  slack: { name: 'Slack', setting: 'SLACK_WEBHOOK_URL', add: addSlack },
  mail: { name: 'Mail', setting: 'DIGEST_TO', add: addMail },
  folder: { name: 'A folder', setting: 'DIGEST_DIR', add: addFolder },
};

/** A channel's own flag chooses it too, so that a script can set up several. */
function flaggedChannels(flags: InitFlags): Channel[] {
  const { smtpUrl, smtpUser, smtpPassword, digestFrom, digestTo } = flags;
  const own = {
    none: undefined,
    slack: flags.slackWebhookUrl,
    mail: smtpUrl ?? smtpUser ?? smtpPassword ?? digestFrom ?? digestTo,
    folder: flags.digestDir,
  };
  return CHANNELS.filter((channel) => channel === flags.digest || own[channel] !== undefined);
}

export async function connectDigest(session: Session, flags: InitFlags): Promise<void> {
  const flagged = flaggedChannels(flags);
  if (flagged.every((channel) => channel === 'none') && (flagged.length > 0 || !session.ask.canAsk)) return;
  const { DIGEST_SCHEDULE: schedule } = session.configWith({});
  tellHeading('Digest', `While the server runs, it sends a summary of the team's time (${schedule}).`);

  const nameOf = (channel: Channel): string =>
    channel === 'none'
      ? 'None for now'
      : STEPS[channel].name + (session.current(STEPS[channel].setting) ? ' (set up already)' : '');
  const channels =
    flagged.length > 0 ? flagged : [await session.ask.choose('Add a channel?', CHANNELS, nameOf, 'none')];
  for (const channel of channels) {
    if (channel !== 'none') await session.ask.untilDoneOrSkipped(() => STEPS[channel].add(session, flags));
  }
}
