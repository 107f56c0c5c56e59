import { ApiError } from '#contracts';
import type { Sql } from '#database';
import { FIELD_INDEX_PREFIX, ModelSource } from '#graph-model';
import type { Logger } from '#service';
import { setTimeout as sleep } from 'node:timers/promises';
import { buildProgress, existingIndexes, wantedIndexes, type WantedIndex } from './field-index-catalog.js';
import type { FieldSignals, IndexStatus } from './field-signals.js';

const PROGRESS_EVERY_MS = 200;
const RETRY_AFTER_MS = 10_000;
const QUEUED: IndexStatus = { state: 'building', done: 0, total: 0 };

/** Makes PostgreSQL's indexes match the defined dynamic fields and the nodes' declarations. Only one may run at a time. */
export class FieldIndexBuilder {
  private readonly models: ModelSource;
  /** Indexes that are being built or have failed. The catalog tells the state of the others. */
  private readonly unfinished = new Map<string, IndexStatus>();
  private readonly retryAt = new Map<string, number>();
  /** False at first, since an earlier builder may have died after finishing an index but before announcing it. */
  private hasAnnounced = false;

  constructor(
    /** Runs the long statements. */
    private readonly connection: Sql,
    private readonly pool: Sql,
    private readonly signals: FieldSignals,
    private readonly log: Logger,
  ) {
    this.models = new ModelSource(pool);
  }

  /** Drops or builds one index, and says whether there was anything to do. */
  async step(): Promise<boolean> {
    const { wanted, existing } = await this.survey();
    // An invalid index is what an interrupted build leaves: it slows writes and serves no query.
    const useless = [...existing.values()].find(({ name, isValid }) => !isValid || !wanted.has(name));
    if (useless) {
      await this.watched(this.connection.query(`drop index concurrently if exists ${useless.name}`));
      await this.announce();
      return true;
    }
    const isDue = ({ name }: WantedIndex) =>
      !existing.has(name) && (this.retryAt.get(name) ?? 0) <= Date.now();
    const missing = [...wanted.values()].find(isDue);
    if (missing) await this.build(missing);
    return missing !== undefined;
  }

  /** Compares the model with the catalog, and shows the result in the signals. */
  private async survey() {
    const model = await this.models.current();
    const [wanted, existing] = [wantedIndexes(model), await existingIndexes(this.pool)];
    const ofModel = [...wanted.values()].filter(({ isValid }) => isValid !== undefined);
    const isStale = ofModel.some(
      ({ name, isValid }) => isValid !== (existing.get(name)?.isValid ?? false) && !this.unfinished.has(name),
    );
    const mayBeUnannounced =
      !this.hasAnnounced && existing.keys().some((name) => name.startsWith(FIELD_INDEX_PREFIX));
    if (isStale || mayBeUnannounced) await this.announce();

    for (const name of this.retryAt.keys()) if (!wanted.has(name)) this.forget(name);
    // A declared index is shown only while it is built on a table with rows, as after an upgrade.
    const shown = wanted
      .values()
      .filter(({ name, isValid }) => isValid !== undefined || this.unfinished.get(name)?.total);
    this.signals.show(
      [...shown].map((index) => {
        const { isValid, rows = 0 } = existing.get(index.name) ?? {};
        const settled: IndexStatus = isValid ? { state: 'valid', done: rows, total: rows } : QUEUED;
        return [index, this.unfinished.get(index.name) ?? settled];
      }),
    );
    return { wanted, existing };
  }

  private async build({ name, table, definition, condition, isValid }: WantedIndex): Promise<void> {
    const [start] = await this.connection.query<{ pid: number; total: number }>(
      `select pg_backend_pid() as pid, count(*)::float8 as total from ${table} where ${condition}`,
    );
    const { pid, total } = start!;
    const status: IndexStatus = { ...QUEUED, total };
    this.unfinished.set(name, status);
    try {
      await this.watched(
        this.connection.query(`create index concurrently ${name} ${definition}`),
        async (wanted) => {
          if (!wanted.has(name)) await this.pool.query('select pg_cancel_backend($1)', [pid]);
          status.done = Math.max(status.done, Math.floor(total * (await buildProgress(this.pool, pid))));
        },
      );
      // The planner has no statistics on an expression until its table is analyzed.
      if (total > 0) await this.watched(this.connection.query(`analyze ${table}`));
      if (isValid !== undefined) await this.announce();
      this.forget(name);
    } catch (error) {
      if (error instanceof ApiError || !(error instanceof Error)) throw error;
      if (!wantedIndexes(await this.models.current()).has(name)) return this.forget(name);
      this.log.warn({ err: error, index: name }, 'The index of a field could not be built');
      this.unfinished.set(name, { ...status, state: 'failed', error: error.message });
      this.retryAt.set(name, Date.now() + RETRY_AFTER_MS);
    }
  }

  /** Keeps the signals current while a long statement runs. */
  private async watched(
    statement: Promise<unknown>,
    onTick?: (wanted: Map<string, WantedIndex>) => Promise<void>,
  ): Promise<void> {
    const ended = statement.then(() => true);
    // Avoids an unhandled rejection during `survey`. The next `Promise.race` throws the error.
    ended.catch(() => undefined);
    while (!(await Promise.race([ended, sleep(PROGRESS_EVERY_MS, false)]))) {
      const { wanted } = await this.survey();
      await onTick?.(wanted);
    }
  }

  /** Makes every replica load the model again, and with it which indexes are valid. */
  private async announce(): Promise<void> {
    await this.pool.query('update model_version set version = version + 1');
    this.hasAnnounced = true;
  }

  private forget(name: string): void {
    this.unfinished.delete(name);
    this.retryAt.delete(name);
  }
}
