import { ApiError, limitExceeded } from '#contracts';
import {
  QUERY_CANCELED,
  ReaderPool,
  sqlStateOf,
  type ConnectionOptions,
  type ReadStatement,
} from '#database';
import type { Limits, Settings } from '#settings';
import { randomUUID } from 'node:crypto';
import { MAX_COMBINATIONS } from '../plan/aggregate-plan.js';

const PROGRAM_LIMIT_EXCEEDED = '54000';
/** Raised by `ordna_check_combinations`. */
const TOO_MANY_COMBINATIONS = 'OR001';

/** Runs query statements on one server, and turns timeouts and oversized answers into limit errors. */
export class StatementRunner {
  private readonly readers: ReaderPool;

  constructor(
    server: Pick<ConnectionOptions, 'url' | 'mayBeStandby'>,
    private readonly settings: Settings,
  ) {
    this.readers = new ReaderPool({
      ...server,
      applicationName: 'ordna-graph-query',
      poolSize: settings.databasePoolSize,
      parameters: { statement_timeout: settings.limits.queryMs, 'ordna.replica': randomUUID() },
    });
  }

  run<Row>(statement: ReadStatement, signal?: AbortSignal): Promise<Row[]> {
    return this.readers.query<Row>(statement, signal).catch(this.explain);
  }

  stream<Row>(statement: ReadStatement, signal: AbortSignal, take: (row: Row) => void): Promise<void> {
    return this.readers.stream(statement, signal, take).catch(this.explain);
  }

  close(): Promise<void> {
    return this.readers.close();
  }

  private readonly explain = (error: unknown): never => {
    const state = sqlStateOf(error);
    if (state === QUERY_CANCELED) throw queryTooSlow(this.settings.limits);
    if (state === PROGRAM_LIMIT_EXCEEDED) throw answerTooLarge(this.settings.limits);
    if (state === TOO_MANY_COMBINATIONS) throw tooManyCombinations();
    throw error;
  };
}

function tooManyCombinations(): Error {
  const { inAll, perNode } = MAX_COMBINATIONS;
  const message = `The number of combinations of the lists in an aggregate's by passes the limit of ${inAll}, and of ${perNode} per node`;
  return new ApiError('LIMIT_EXCEEDED', message, { limit: inAll });
}

export function queryTooSlow(limits: Limits): Error {
  return limitExceeded('queryMs', limits, "The query's time in milliseconds");
}

export function answerTooLarge(limits: Limits): Error {
  return limitExceeded('responseBytes', limits, 'The size of the answer in bytes');
}
