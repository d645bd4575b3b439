import { once } from 'node:events';
import type { AddressInfo, Socket } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { simpleParser, type ParsedMail } from 'mailparser';
import { SMTPServer } from 'smtp-server';
import type { Test } from 'tap';
import type { Certificate } from '../support/certificate.js';

export const SMTP_USER = 'postbox';
export const SMTP_PASSWORD = 'inv/ented p@ssword';

export interface ReceivedMail extends ParsedMail {
  /** Of the envelope. */
  recipients: string[];
}

/** What to do with a message that has arrived whole. `drop` keeps it and hangs up; `defer` refuses it for now. */
type Verdict = 'accept' | 'defer' | 'drop';

/**
 * A real SMTP server on a free loopback port. It wants a login, and its refusals quote more than they should.
 * With a certificate it offers STARTTLS.
 */
export async function fakeSmtp(t: Test, { certificate }: { certificate?: Certificate } = {}) {
  const mails: ReceivedMail[] = [];
  const sockets = new Set<Socket>();
  const behaviour = {
    unknownUsers: new Set<string>(),
    /** Hangs up before the greeting. */
    isDown: false,
    /** Hangs up when the recipient is named. */
    dropsEnvelope: false,
    connections: 0,
    logins: 0,
    onMessage: (_mail: ReceivedMail): Verdict | Promise<Verdict> => 'accept',
  };
  const refusal = (responseCode: number, message: string) => Object.assign(new Error(message), { responseCode });
  const hangUp = () => sockets.forEach((socket) => socket.destroy());

  const server = new SMTPServer({
    ...(certificate ? { key: certificate.key, cert: certificate.cert } : { disabledCommands: ['STARTTLS'] }),
    allowInsecureAuth: true,
    disableReverseLookup: true,
    closeTimeout: 1,
    onAuth({ username, password }, _session, done) {
      behaviour.logins++;
      if (username === SMTP_USER && password === SMTP_PASSWORD) done(null, { user: username });
      else done(refusal(535, `No user ${username} with password ${password}`));
    },
    onRcptTo({ address }, _session, done) {
      if (behaviour.dropsEnvelope) return hangUp();
      const isUnknown = behaviour.unknownUsers.has(address);
      done(isUnknown ? refusal(550, `No such mailbox, says 127.0.0.1 to ${SMTP_USER}:${SMTP_PASSWORD}`) : undefined);
    },
    onData(stream, { envelope }, done) {
      void buffer(stream).then(async (raw) => {
        const recipients = envelope.rcptTo.map(({ address }) => address);
        const mail = Object.assign(await simpleParser(raw), { recipients });
        mails.push(mail);
        const verdict = await behaviour.onMessage(mail);
        if (verdict === 'drop') return hangUp();
        if (verdict === 'defer') mails.splice(mails.indexOf(mail), 1);
        done(verdict === 'defer' ? refusal(451, 'Try again later') : undefined);
      });
    },
  });
  // A client that is killed resets its connection.
  server.on('error', () => undefined);
  server.server.on('connection', (socket: Socket) => {
    behaviour.connections++;
    sockets.add(socket.on('close', () => sockets.delete(socket)));
    if (behaviour.isDown) socket.destroy();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.teardown(() => new Promise<void>((resolve) => server.close(resolve)));

  const host = `127.0.0.1:${(server.server.address() as AddressInfo).port}`;
  return Object.assign(behaviour, {
    mails,
    host,
    url: `smtp://${SMTP_USER}:${encodeURIComponent(SMTP_PASSWORD)}@${host}`,
    /** One entry for each message, in the order of arrival. */
    recipients: () => mails.flatMap(({ recipients }) => recipients),
    to: (address: string) => mails.filter(({ recipients }) => recipients.includes(address)),
  });
}
