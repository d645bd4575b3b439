import { formatAge, formatTimeIn } from '../../core/format.js';
import { redactorFor } from '../../core/settings/index.js';
import type { Services } from '../../surfaces/operations/services.js';

const ISO_TIME = /\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ/g;

export interface Wording {
  timeZone: string;
  /** A message from any part of the app, with its times in the team's zone and without any secret. */
  say: (text: string) => string;
  ago: (time: number) => string;
}

export function wordingFor({ settings, mirror, clock }: Services): Wording {
  const { timeZone } = mirror.knownCalendar();
  const redact = redactorFor(settings);
  return {
    timeZone,
    say: (text) => redact(text).replace(ISO_TIME, (time) => formatTimeIn(Date.parse(time), timeZone)),
    ago: (time) => formatAge(clock.now() - time),
  };
}
