import { removeOldEntries } from '#audit';
import { Database } from '#database';
import { BackgroundLoop, LOG, type Logger } from '#service';
import { Settings } from '#settings';
import { Inject, Injectable } from '@nestjs/common';
import { z } from 'zod';

@Injectable()
export class AuditRetention extends BackgroundLoop {
  private readonly days: number;

  constructor(
    private readonly database: Database,
    settings: Settings,
    @Inject(LOG) log: Logger,
  ) {
    super({ name: 'Removing old audit entries', intervalMs: 10 * 60_000 }, log);
    this.days = settings.read(
      'ORDNA_AUDIT_RETENTION_DAYS',
      z.coerce.number().int().min(1).max(36_500).default(365),
    );
  }

  protected async round(): Promise<void> {
    if (await this.database.transaction((sql) => removeOldEntries(sql, this.days))) this.loop.wake();
  }
}
