import { Database } from '#database';
import { Settings } from '#settings';
import { Injectable, type OnApplicationShutdown } from '@nestjs/common';

export const CHANGE_WORKERS = 2;
export const BATCH_WORKERS = 2;

/**
 * A pool on which workers claim work by locking its rows. A lock ends with its process, so a crash leaves no claim to
 * time out. The work itself runs on the ordinary pool.
 */
@Injectable()
export class Claims extends Database implements OnApplicationShutdown {
  constructor(settings: Settings) {
    super({
      url: settings.databaseUrl,
      applicationName: 'ordna-search-claims',
      // One more looks for overdue changes.
      poolSize: CHANGE_WORKERS + BATCH_WORKERS + 1,
      // Work whose record is lost in a crash is simply done again.
      parameters: { synchronous_commit: 'off' },
    });
  }

  onApplicationShutdown(): Promise<void> {
    return this.close();
  }
}
