import { Settings } from '#settings';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';

const DAY = 24 * 3600;

@Injectable()
export class Lifetimes {
  readonly accessTokenSeconds: number;
  /** Each refresh issues a new token, so this is how long a session may be idle. */
  readonly refreshTokenSeconds: number;
  /** The time allowed from an authorization request until its code is exchanged for tokens. */
  readonly signInSeconds = 1800;

  constructor(settings: Settings) {
    const seconds = z.coerce
      .number()
      .int()
      .min(1)
      .max(3650 * DAY);
    this.accessTokenSeconds = settings.read('ORDNA_ACCESS_TOKEN_SECONDS', seconds.default(3600));
    this.refreshTokenSeconds = settings.read('ORDNA_REFRESH_TOKEN_SECONDS', seconds.default(30 * DAY));
  }
}
