const TRUST_IT = "If your company issued it, start hourbridge with NODE_EXTRA_CA_CERTS set to the issuer's PEM file.";

/** Node's codes, and OpenSSL's words for them, which are all that nodemailer keeps. */
const FAULTS: [RegExp, string][] = [
  [/CERT_HAS_EXPIRED|certificate has expired/, 'it has expired. Have it renewed, or check the clock.'],
  [/CERT_NOT_YET_VALID|certificate is not yet valid/, 'it is not valid yet. Check the clock.'],
  [/CERT_ALTNAME_INVALID|does not match certificate/, 'it is for another host name. Use the name that it holds.'],
  [/SELF_SIGNED_CERT|self.signed certificate/, `it is self-signed. ${TRUST_IT}`],
  [/UNABLE_TO_(GET_ISSUER|VERIFY_LEAF)|unable to (get|verify) .*certificate/, `its issuer is not known. ${TRUST_IT}`],
];

/** A sentence on why `owner`'s certificate was refused. Undefined if the error is about something else. */
export function certificateProblem(error: unknown, owner: string): string | undefined {
  if (!(error instanceof Error)) return undefined;
  const said = `${'code' in error ? String(error.code) : ''} ${error.message}`;
  const reason = FAULTS.find(([pattern]) => pattern.test(said))?.[1];
  return reason && `${owner}'s certificate is not trusted: ${reason}`;
}
