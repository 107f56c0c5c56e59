import { ApiError } from '#contracts';
import pg from 'pg';

const UNTRUSTED = /SELF_SIGNED|UNABLE_TO_(GET_ISSUER|VERIFY_LEAF)|CERT_UNTRUSTED/;

/** No connection could be opened. The reason holds no address or name, since health shows it to anybody. */
export class ConnectFailure extends ApiError {
  constructor(
    readonly reason: string,
    /** Waiting will not help, so a service that is starting fails at once. */
    readonly isMisconfiguration = false,
    cause?: unknown,
  ) {
    super('DATABASE_UNAVAILABLE', `The database cannot be used: ${reason}`, undefined, { cause });
  }
}

export function asConnectFailure(error: unknown): ConnectFailure {
  if (error instanceof ConnectFailure) return error;
  if (error instanceof AggregateError) return asConnectFailure(error.errors[0]);
  const { code = '', message = '' } = error as { code?: string; message?: string };
  const remedy = misconfigurationOf(code, message);
  if (remedy) return new ConnectFailure(remedy, true, error);
  if (error instanceof pg.DatabaseError) return new ConnectFailure(refusalOf(code, message), false, error);
  return new ConnectFailure(code || 'it closes the connection', false, error);
}

function misconfigurationOf(code: string, message: string): string | undefined {
  if (UNTRUSTED.test(code)) {
    return "its certificate is from an unknown authority. Add sslrootcert=FILE, with that authority's certificate, to its URL";
  }
  if (code === 'ERR_TLS_CERT_ALTNAME_INVALID') {
    return 'its certificate is for another host. Use the name in the certificate in its URL, or add uselibpqcompat=true&sslmode=verify-ca to check only the authority';
  }
  if (code.startsWith('CERT_')) return `its certificate is not valid (${code})`;
  if (message.includes('does not support SSL'))
    return 'it does not offer TLS, which sslmode in its URL asks for';
  if (code === '28P01' || /^SASL|authentication failed/.test(message))
    return 'it refuses the user name or password';
  if (code === '28000')
    return 'it does not let this user in from here. Check pg_hba.conf, and whether its URL needs sslmode=require';
  if (code === '3D000') return 'the database that its URL names does not exist';
  if (message.includes('unsupported startup parameter'))
    return 'a pooler refuses a parameter of its URL, such as options';
  return undefined;
}

function refusalOf(code: string, message: string): string {
  if (code === '57P03') return 'it is starting or stopping';
  if (code === '53300' || message.includes('no more connections')) return 'it has no free connection';
  return `it refuses the connection (SQLSTATE ${code})`;
}
