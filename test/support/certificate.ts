import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Test } from 'tap';
import { tempFolder } from './app.js';

export type Certificate = ReturnType<typeof selfSigned>;

/** For 127.0.0.1 and `*.example.test`. Only a process that is started with `file` in NODE_EXTRA_CA_CERTS trusts it. */
export function selfSigned(t: Test) {
  const folder = tempFolder(t);
  const [keyFile, file] = [join(folder, 'key.pem'), join(folder, 'certificate.pem')];
  const options =
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=invented ' +
    '-addext subjectAltName=DNS:*.example.test,IP:127.0.0.1';
  execFileSync('openssl', [...options.split(' '), '-keyout', keyFile, '-out', file], { stdio: 'ignore' });
  return { key: readFileSync(keyFile), cert: readFileSync(file), file };
}
