import { ApiError } from '#contracts';
import { Database } from '#database';
import { ServiceContext } from '#service';
import { ThrottledWarnings } from '#waiting';
import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { z } from 'zod';
import { ReadReplica } from './read-replica.js';
import { StatementRunner } from './statement-runner.js';

/** Chooses the server for a query: the read replica if there is one that can answer, and else the primary. */
@Injectable()
export class Readers implements OnApplicationShutdown {
  readonly primary: StatementRunner;
  private readonly replica?: ReadReplica;
  private readonly warnings: ThrottledWarnings;

  constructor(context: ServiceContext, database: Database) {
    const { settings, log } = context;
    this.primary = new StatementRunner({ url: settings.databaseUrl }, settings);
    this.warnings = new ThrottledWarnings(log);
    const url = settings.read('ORDNA_QUERY_DATABASE_URL', z.string().optional());
    if (!url) return;
    const replica = (this.replica = new ReadReplica(url, database, settings));
    context.watchServer('replica', () => replica.check());
  }

  /** A string from `read` is a reason to retry. The replica may just be behind, so the primary then runs it. */
  async read<Answer>(
    { mustBeCurrent }: { mustBeCurrent: boolean },
    read: (statements: StatementRunner) => Promise<Answer>,
  ): Promise<Answer> {
    const { replica } = this;
    if (replica?.isUsable && (!mustBeCurrent || (await replica.isCurrent()))) {
      try {
        const answer = await read(replica.statements);
        if (typeof answer !== 'string') return answer;
      } catch (error) {
        if (error instanceof ApiError && error.code !== 'DATABASE_UNAVAILABLE') throw error;
        this.warnings.warn({ err: error }, 'The read replica failed a query, which the primary now runs');
      }
    }
    return read(this.primary);
  }

  async onApplicationShutdown(): Promise<void> {
    await Promise.all([this.primary.close(), this.replica?.close()]);
  }
}
