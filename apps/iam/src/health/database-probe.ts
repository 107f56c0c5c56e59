import { Database } from '#database';
import { Settings } from '#settings';
import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { setTimeout } from 'node:timers/promises';

const PATIENCE_MS = 3000;

/** It has its own connection, so that a busy pool does not pass for an outage. */
@Injectable()
export class DatabaseProbe implements OnApplicationShutdown {
  private readonly database: Database;
  private asking?: Promise<boolean>;

  constructor(settings: Settings) {
    this.database = new Database({
      url: settings.databaseUrl,
      applicationName: 'ordna-iam-probe',
      poolSize: 1,
    });
  }

  isUp(): Promise<boolean> {
    this.asking ??= this.database
      .query('select 1')
      .then(
        () => true,
        () => false,
      )
      .finally(() => (this.asking = undefined));
    return Promise.race([this.asking, setTimeout(PATIENCE_MS, false, { ref: false })]);
  }

  onApplicationShutdown(): Promise<void> {
    return this.database.close();
  }
}
