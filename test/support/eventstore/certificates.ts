/** Throwaway certificates for the stand-in, made by `openssl`. */
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

export interface Certificate {
  caFile: string;
  key: Buffer;
  chain: Buffer;
}

/** A new CA in `folder`, and a node's certificate that it has signed. */
export function makeCertificate(folder: string, names = 'IP:127.0.0.1,DNS:localhost'): Certificate {
  const make = (name: string, ...more: string[]) => {
    const args = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 30 -subj /CN=stand-in-${name}`;
    const files = ['-keyout', `${name}.key`, '-out', `${name}.pem`];
    execFileSync('openssl', [...args.split(' '), ...files, ...more], { cwd: folder, stdio: 'pipe' });
  };
  make('ca');
  make('node', '-CA', 'ca.pem', '-CAkey', 'ca.key', '-addext', `subjectAltName=${names}`);
  const read = (name: string) => readFileSync(join(folder, name));
  return { caFile: join(folder, 'ca.pem'), key: read('node.key'), chain: read('node.pem') };
}
