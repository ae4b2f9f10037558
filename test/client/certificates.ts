import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '../support/scratch.ts';

export const PASSPHRASE = 'key-passphrase';

/** A private CA, with a server and a client certificate that it signed. The client's key is encrypted. */
export function makeCertificates() {
  const folder = scratchFolder();
  const make = (name: string, ...options: string[]) => {
    const request = `req -x509 -days 2 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=${name} -keyout ${name}.key -out ${name}.pem`;
    execFileSync('openssl', [...request.split(' '), ...options], { cwd: folder, stdio: 'pipe' });
    return {
      cert: readFileSync(join(folder, `${name}.pem`), 'utf8'),
      key: readFileSync(join(folder, `${name}.key`), 'utf8'),
    };
  };
  const signed = ['-CA', 'ca.pem', '-CAkey', 'ca.key', '-addext', 'basicConstraints=CA:FALSE'];
  return {
    ca: make('ca', '-nodes').cert,
    server: make('server', '-nodes', ...signed, '-addext', 'subjectAltName=IP:127.0.0.1'),
    client: make('client', '-passout', `pass:${PASSPHRASE}`, ...signed),
  };
}
