import { LOOPBACK_NAMES } from '#contracts';

/**
 * The issuer is the public URL. OAuth clients reject an issuer that differs from the address they called, so if both
 * the public URL and `host` are loopback names, the name in `host` is used. Any other `host` is ignored.
 */
export function issuerFor(publicUrl: string, host: string | undefined): string {
  const issuer = new URL(publicUrl);
  const asked = URL.parse(`${issuer.protocol}//${host}`);
  if (
    asked?.port === issuer.port &&
    [issuer, asked].every(({ hostname }) => LOOPBACK_NAMES.includes(hostname))
  ) {
    issuer.hostname = asked.hostname;
  }
  return issuer.href.replace(/\/$/, '');
}
