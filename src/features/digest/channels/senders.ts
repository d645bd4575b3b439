import { MailServerDown, sendMail, type Mail } from '../../../connectors/mail.js';
import { postToSlack } from '../../../connectors/slack.js';
import { AppError } from '../../../core/errors.js';
import type { Settings } from '../../../core/settings/index.js';

export interface Senders {
  mail(mail: Omit<Mail, 'from'>): Promise<void>;
  slack(message: object): Promise<void>;
}

function required<T>(setting: T | undefined, name: string): T {
  if (setting === undefined) throw new AppError('SERVICE_NOT_INITIALIZED', `${name} is not set.`);
  return setting;
}

/** For one round of sending. */
export function createSenders(settings: Settings): Senders {
  // Once the server has proved unreachable, 200 more recipients need not each wait to learn the same.
  let outage: MailServerDown | undefined;
  return {
    async mail(mail) {
      if (outage) throw outage;
      const from = required(settings.DIGEST_FROM, 'DIGEST_FROM');
      await sendMail(required(settings.SMTP_URL, 'SMTP_URL'), { ...mail, from }).catch((error: unknown) => {
        if (error instanceof MailServerDown) outage = error;
        throw error;
      });
    },
    slack: async (message) => postToSlack(required(settings.SLACK_WEBHOOK_URL, 'SLACK_WEBHOOK_URL'), message, settings),
  };
}
