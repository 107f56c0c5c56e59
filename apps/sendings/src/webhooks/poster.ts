import { ApiError } from '#contracts';
import { Settings } from '#settings';
import { withDeadline } from '#waiting';
import { Injectable } from '@nestjs/common';
import { createHmac, randomBytes } from 'node:crypto';
import type { LookupAddress } from 'node:dns';
import { lookup } from 'node:dns/promises';
import { request as httpRequest, type RequestOptions } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { z } from 'zod';
import { AddressGuard, hostOf } from './address-guard.js';

export interface Outcome {
  status: number | null;
  /** Null if the receiver has taken the delivery. */
  error: string | null;
}

export const ANSWER_MS = 10_000;
const LOOKUP_DEADLINE = { ms: 3000, error: () => new Error('The lookup is slow') };
const SECRET_PREFIX = 'whsec_';

export const newSecret = () => SECRET_PREFIX + randomBytes(32).toString('base64');

/** Posts one message, signed as Standard Webhooks specifies. It follows no redirect, and reads no answer's body. */
@Injectable()
export class Poster {
  private readonly guard: AddressGuard;

  constructor(settings: Settings) {
    this.guard = new AddressGuard(settings.read('ORDNA_WEBHOOK_ALLOW', z.string().default('')));
  }

  /** Refuses a URL that is known to be out of bounds. A name that does not resolve yet is checked at each delivery. */
  async check(url: string): Promise<void> {
    await withDeadline(LOOKUP_DEADLINE, () => this.addressesOf(new URL(url))).catch((error: unknown) => {
      if (error instanceof ApiError) throw error;
    });
  }

  async post(
    { url, secret }: { url: string; secret: string },
    id: string,
    body: Buffer,
    stopping?: AbortSignal,
  ): Promise<Outcome> {
    const target = new URL(url);
    const error = () => new Error(`The receiver did not answer in ${ANSWER_MS / 1000} s`);
    try {
      const status = await withDeadline({ ms: ANSWER_MS, error, signal: stopping }, async (signal) => {
        const addresses = await this.addressesOf(target);
        return statusOf(target, body, {
          signal,
          headers: headersOf(secret, id, body),
          // The connection goes to the addresses that were checked, whatever a second lookup would say.
          lookup: (_host, { all }, done) =>
            all ? done(null, addresses) : done(null, addresses[0]!.address, addresses[0]!.family),
        });
      });
      if (status >= 200 && status < 300) return { status, error: null };
      return {
        status,
        error: `The receiver answered ${status}${status < 400 ? ', and no redirect is followed' : ''}`,
      };
    } catch (failure) {
      return { status: null, error: reasonOf(failure) };
    }
  }

  private async addressesOf(url: URL): Promise<LookupAddress[]> {
    const found = await lookup(hostOf(url), { all: true });
    const allowed = found.filter(({ address }) => this.guard.allows(url, address));
    if (allowed.length > 0) return allowed;
    const message = `${url.host} is not a public address, and ORDNA_WEBHOOK_ALLOW does not list it`;
    throw new ApiError('ADDRESS_NOT_ALLOWED', message, { setting: 'ORDNA_WEBHOOK_ALLOW' });
  }
}

function headersOf(secret: string, id: string, body: Buffer): Record<string, string> {
  const timestamp = String(Math.floor(Date.now() / 1000));
  const key = Buffer.from(secret.slice(SECRET_PREFIX.length), 'base64');
  const signature = createHmac('sha256', key).update(`${id}.${timestamp}.`).update(body).digest('base64');
  return {
    'content-type': 'application/json',
    'content-length': String(body.length),
    'user-agent': 'Ordna',
    'webhook-id': id,
    'webhook-timestamp': timestamp,
    'webhook-signature': `v1,${signature}`,
  };
}

function statusOf(url: URL, body: Buffer, options: RequestOptions): Promise<number> {
  return new Promise((resolve, reject) => {
    const send = url.protocol === 'https:' ? httpsRequest : httpRequest;
    // An agent of its own, so that no proxy or kept connection stands in for the checked address.
    const request = send(url, { ...options, method: 'POST', agent: false }, (response) => {
      resolve(response.statusCode ?? 0);
      response.destroy();
    });
    request.on('error', reject).end(body);
  });
}

/** A system error's message holds the address that a name resolved to, which a signal's readers need not learn. */
function reasonOf(error: unknown): string {
  if (error instanceof AggregateError) return reasonOf(error.errors[0]);
  const { code, message } = error as NodeJS.ErrnoException;
  return typeof code === 'string' && !(error instanceof ApiError)
    ? `The receiver cannot be reached (${code})`
    : message;
}
