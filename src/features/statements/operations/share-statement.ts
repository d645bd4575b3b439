import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { DAY } from '../../../core/clock.js';
import { AppError } from '../../../core/errors.js';
import { expiryOf } from '../../../core/expiry.js';
import { MAX_RANGE_DAYS } from '../../../core/periods.js';
import { count, text } from '../../../surfaces/operations/inputs.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { baseUrl, reachWarnings } from '../../../surfaces/operations/publishing.js';
import { loadBilling } from '../../closings/index.js';
import { gatherStatement } from '../gather.js';
import { linkSchema, statementInput } from '../shapes.js';
import { saveLink } from '../sql.js';

export const DEFAULT_LINK_DAYS = 30;

export const shareStatement = defineOperation({
  name: 'share_statement',
  title: 'Share a statement',
  description:
    'Publishes a statement as it is now, at a secret address that expires. Anyone who has the address can see it, with ' +
    'no key. The address is given only once.',
  input: statementInput.extend({
    expires_at: text.optional().describe('The last day it works, or a time such as 2027-03-31T18:00:00Z'),
    expires_in_days: count(MAX_RANGE_DAYS).optional().describe(`Instead of expires_at. Default ${DEFAULT_LINK_DAYS}`),
  }),
  output: linkSchema.extend({ url: z.string(), xlsx_url: z.string() }),
  access: 'write',
  changes: { where: 'store', destructive: false, idempotent: false },
  route: { method: 'POST', path: '/api/v1/statements/links' },

  async run({ expires_at, expires_in_days, ...input }, context) {
    const { db, clock, mirror, settings } = context.services;
    const { timeZone } = await mirror.calendar(context.wait);
    const expiresAt =
      expiryOf({ expires_at, expires_in_days }, clock.now(), timeZone) ?? clock.now() + DEFAULT_LINK_DAYS * DAY;
    const { statement, freshness } = await gatherStatement(input, context);
    (await loadBilling()).requireSure(freshness, 'Nothing was shared');
    if (statement.lines.length === 0) {
      throw new AppError(
        'INVALID_PARAMS',
        ['Nothing was shared, because the statement is empty.', ...freshness.warnings].join(' '),
      );
    }

    // Hexadecimal, because chat and mail drop a `-` or `_` from the end of a link.
    const token = randomBytes(20).toString('hex');
    const base = baseUrl(settings, context.caller.origin);
    const url = `${base}/statement/${token}`;
    return {
      data: { ...saveLink(db, statement, token, clock.now(), expiresAt), url, xlsx_url: `${url}.xlsx` },
      metadata: { warnings: [...reachWarnings(context.services, base, 'statement'), ...freshness.warnings] },
    };
  },
});
