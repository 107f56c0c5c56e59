import type { Settings } from '#settings';
import {
  credsAuthenticator,
  type Authenticator,
  type ConnectionOptions,
  type TlsOptions,
} from '@nats-io/transport-node';
import { createPrivateKey, X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import { checkServerIdentity, type PeerCertificate } from 'node:tls';
import { z } from 'zod';

/** The servers, credentials and TLS options for NATS. A wrong setting throws an error that names its variable. */
export function natsAccess(settings: Settings): ConnectionOptions {
  const urls = settings.natsUrl.split(',').map((text) => urlOf(text.trim()));
  const files = tlsFiles(settings);
  const isSecure = Object.values(files).some(Boolean) || urls.some(({ protocol }) => protocol === 'tls:');
  const tls = { ...files, checkServerIdentity: identityCheck(urls) };
  return {
    servers: urls.map(({ host }) => host),
    ...credentialsIn(urls),
    authenticator: credentialsFile(settings),
    ...(isSecure && { tls }),
  };
}

function urlOf(text: string): URL {
  const url = URL.parse(text.includes('://') ? text : `nats://${text}`);
  if (!url) throw new Error('ORDNA_NATS_URL: is not a URL. Percent-encode special characters in a password.');
  return url;
}

/** The NATS client ignores credentials in a URL. A user name without a password is a token. */
function credentialsIn(urls: URL[]): ConnectionOptions {
  const withCredentials = urls.find((url) => url.username);
  const user = decodeURIComponent(withCredentials?.username ?? '');
  const pass = decodeURIComponent(withCredentials?.password ?? '');
  return pass ? { user, pass } : user ? { token: user } : {};
}

/** The file is read for each connection, so that renewed credentials need no restart. */
function credentialsFile(settings: Settings): Authenticator | undefined {
  const read = () =>
    readFileIn(settings, 'ORDNA_NATS_CREDS_FILE', 'NATS credentials', (bytes) => {
      // Editors change line ends, which the client's parser is strict about.
      const authenticator = credsAuthenticator(Buffer.from(`${bytes.toString().replaceAll('\r', '')}\n`));
      authenticator('trial');
      return authenticator;
    })?.content;
  let latest = read();
  if (!latest) return undefined;
  return (nonce) => {
    try {
      latest = read();
    } catch {
      // Keep the last good credentials: a throw here closes the connection for good. `connect.ts` logs the fault.
    }
    return latest?.(nonce);
  };
}

/** Checks the files but returns their paths, so that the NATS client rereads them for each connection. */
function tlsFiles(settings: Settings): TlsOptions {
  const certificateIn = (variable: string) =>
    readFileIn(settings, variable, 'a PEM certificate', (bytes) => new X509Certificate(bytes.toString()));
  const authority = certificateIn('ORDNA_NATS_CA_FILE');
  const certificate = certificateIn('ORDNA_NATS_CERT_FILE');
  const key = readFileIn(settings, 'ORDNA_NATS_KEY_FILE', 'a PEM key without a passphrase', createPrivateKey);
  if (certificate && !key) throw new Error('ORDNA_NATS_KEY_FILE: is not set, but ORDNA_NATS_CERT_FILE is');
  if (key && !certificate) throw new Error('ORDNA_NATS_CERT_FILE: is not set, but ORDNA_NATS_KEY_FILE is');
  if (key && !certificate?.content.checkPrivateKey(key.content)) {
    throw new Error(
      'ORDNA_NATS_KEY_FILE: the key does not belong to the certificate in ORDNA_NATS_CERT_FILE',
    );
  }
  return { caFile: authority?.path, certFile: certificate?.path, keyFile: key?.path };
}

/** The NATS client verifies a server reached by IP address as `localhost`, so also try the configured addresses. */
function identityCheck(urls: URL[]) {
  const addresses = urls.map(({ hostname }) => hostname.replace(/^\[|\]$/g, '')).filter(isIP);
  return (name: string, certificate: PeerCertificate): Error | undefined => {
    const names = name === 'localhost' ? [...addresses, name] : [name];
    const faults = names.map((each) => checkServerIdentity(each, certificate));
    return faults.includes(undefined) ? undefined : faults[0];
  };
}

/** Errors quote neither content nor path, in case the variable was set to the secret itself by mistake. */
function readFileIn<Content>(
  settings: Settings,
  variable: string,
  expected: string,
  parse: (bytes: Buffer) => Content,
): { path: string; content: Content } | undefined {
  const path = settings.read(variable, z.string().optional());
  if (!path) return undefined;
  let problem: string;
  try {
    return { path, content: parse(readFileSync(path)) };
  } catch (error) {
    const { syscall, code } = error as NodeJS.ErrnoException;
    problem = syscall ? `cannot be read (${code})` : `does not hold ${expected}`;
  }
  throw new Error(`${variable}: the file ${problem}`);
}
