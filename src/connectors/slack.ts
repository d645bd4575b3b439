import { SECOND } from '../core/clock.js';
import { AppError, systemCode } from '../core/errors.js';
import { UnknownOutcome } from './client.js';
import type { ProxySettings } from './network/choose-proxy.js';
import { mayHaveArrived, sendOnce } from './network/send.js';

const TIMEOUT_MS = 30 * SECOND;
/** A gateway gives these when it has lost sight of a request, which may still have been carried out. */
const GATEWAY_FAULTS = [502, 504];

function refusal(status: number, body: string, webhookUrl: string): AppError {
  // Slack answers with one word, such as no_service. Anything else is some other server's page, and may quote the address.
  const said = `HTTP ${status}${/^[a-z_]{1,40}$/.test(body) && !webhookUrl.includes(body) ? `: ${body}` : ''}`;
  if (GATEWAY_FAULTS.includes(status)) {
    return new UnknownOutcome('API_ERROR', `Slack got the message but did not confirm it (${said}).`);
  }
  const isPassing = status === 429 || status >= 500;
  const advice = isPassing || status === 400 ? '' : ' Check SLACK_WEBHOOK_URL, and that its channel still exists.';
  return new AppError('API_ERROR', `Slack refused the message (${said}).${advice}`);
}

/** Throws `UnknownOutcome` if the message may have been posted. The address is the secret, so got's errors stay here. */
export async function postToSlack(webhookUrl: string, message: object, proxies: ProxySettings): Promise<void> {
  const { statusCode, body } = await sendOnce(
    webhookUrl,
    {
      method: 'POST',
      json: message,
      // A new connection each time: on a reused one, a failure does not show whether anything was sent.
      agent: { http: false, https: false },
      timeout: { request: TIMEOUT_MS },
    },
    proxies,
  ).catch((error: unknown) => {
    if (error instanceof AppError) throw error;
    const code = systemCode(error) ?? 'connection failed';
    throw mayHaveArrived(error, webhookUrl, proxies)
      ? new UnknownOutcome('API_ERROR', `The connection to Slack was lost before it confirmed the message (${code}).`)
      : new AppError('API_ERROR', `Slack cannot be reached (${code}). Check SLACK_WEBHOOK_URL.`);
  });
  if (statusCode >= 300) throw refusal(statusCode, body.trim(), webhookUrl);
  // A mistyped address, or a gateway's sign-in page, answers 200 as well.
  if (body.trim() !== 'ok') {
    throw new AppError(
      'API_ERROR',
      `The reply (HTTP ${statusCode}) was not Slack's "ok", so the message was not posted. ` +
        "Check that SLACK_WEBHOOK_URL is an incoming webhook's address.",
    );
  }
}
