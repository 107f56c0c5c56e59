import { z } from 'zod';
import { DEFAULT_LIMITS, limitVariable, type Limits } from './limits.js';

export type Environment = Readonly<Record<string, string | undefined>>;

const text = z.string({ error: 'is not set' });

/** The settings that all services share. A service reads its own further settings with `read`. */
export class Settings {
  /** Prefixes subjects, streams, queues and indexes, so that installations can share servers. */
  readonly namespace: string;
  readonly logLevel: string;
  readonly dataDir: string;
  readonly host: string;
  readonly port: number;
  /** Where clients reach the gateway. It has no trailing slash. */
  readonly publicUrl: string;
  readonly redisUrl: string | undefined;
  readonly elasticsearchUrl: string | undefined;
  readonly databasePoolSize: number;
  readonly limits: Limits;

  constructor(private readonly environment: Environment) {
    this.namespace = this.read('ORDNA_NAMESPACE', text.regex(/^[a-z][a-z0-9]{0,30}$/).default('ordna'));
    const levels = z.enum(['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent']);
    this.logLevel = this.read('ORDNA_LOG_LEVEL', levels.default('info'));
    this.dataDir = this.read('ORDNA_DATA_DIR', text.default('.ordna'));
    this.host = this.read('ORDNA_HOST', text.default('127.0.0.1'));
    this.port = this.read('ORDNA_PORT', z.coerce.number().int().min(0).max(65_535).default(4000));
    const publicUrl = z.url({ protocol: /^https?$/ }).default(`http://127.0.0.1:${this.port}`);
    this.publicUrl = this.read('ORDNA_PUBLIC_URL', publicUrl).replace(/\/+$/, '');
    this.redisUrl = this.read('ORDNA_REDIS_URL', text.optional());
    this.elasticsearchUrl = this.read('ORDNA_ELASTICSEARCH_URL', text.optional());
    this.databasePoolSize = this.read('ORDNA_DATABASE_POOL_SIZE', z.coerce.number().int().min(2).default(8));
    this.limits = { ...DEFAULT_LIMITS };
    for (const name of Object.keys(DEFAULT_LIMITS) as (keyof Limits)[]) {
      const positive = z.coerce.number().int().positive().default(DEFAULT_LIMITS[name]);
      this.limits[name] = this.read(limitVariable(name), positive);
    }
  }

  get databaseUrl(): string {
    return this.read('ORDNA_DATABASE_URL', text);
  }

  /** One URL, or those of a cluster's nodes separated by commas. */
  get natsUrl(): string {
    return this.read('ORDNA_NATS_URL', text);
  }

  /** An empty variable counts as unset. The error leaves the value out, since it may be a secret. */
  read<Value>(variable: string, schema: z.ZodType<Value>): Value {
    const result = schema.safeParse(this.environment[variable] || undefined);
    if (result.success) return result.data;
    throw new Error(`${variable}: ${result.error.issues[0]?.message}`);
  }
}
