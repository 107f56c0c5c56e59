import type { z } from 'zod';

export const SERVICE_NAMES = [
  'gateway',
  'actors',
  'graph-query',
  'search-indexer',
  'iam',
  'signals',
  'sendings',
] as const;
export type ServiceName = (typeof SERVICE_NAMES)[number];

/** A request that one replica of a service answers over the bus. */
export interface Operation {
  service: ServiceName;
  /** Unique within the service. The service and the name make up the NATS subject. */
  name: string;
  body?: z.ZodType;
  /** Describes the answer for callers and OpenAPI. It is not checked at run time. */
  response?: z.ZodType;
}

/** An operation that the gateway also serves over HTTP. */
export interface Route extends Operation {
  method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  /** In Fastify's notation. A closing `*` arrives as the parameter `*`. */
  path: string;
  /** `any-session` also admits a session that must first change its password, or set up a second factor. */
  access: 'public' | 'session' | 'any-session';
  summary: string;
  description?: string;
  /** The ACE that the handler demands, as shown in the API description. */
  permission?: string;
  params?: z.ZodType;
  /** A route without this takes no query parameters. */
  query?: z.ZodType;
  /** The request headers that the handler gets, in lower case. */
  headers?: readonly string[];
  /** The HTTP status on success, if not 200. */
  status?: number;
  /** An error response repeats its `error` in a list called `errors`. */
  listsErrors?: boolean;
  /** The handler parses the raw bytes itself. `body` then serves only the API description. */
  rawBody?: boolean;
}

/** A broadcast. It is not stored, so only those who are listening receive it. */
export interface Topic {
  name: string;
  body: z.ZodType;
}

export const defineOperation = <const Definition extends Operation>(operation: Definition) => operation;
export const defineRoute = <const Definition extends Route>(route: Definition) => route;
export const defineTopic = <const Definition extends Topic>(topic: Definition) => topic;

type Part = 'body' | 'params' | 'query' | 'response';

/** The type of one part of an operation after validation. */
export type Parsed<Of, Name extends Part> =
  Of extends Record<Name, infer Schema> ? z.output<Schema> : undefined;

/** The type of one part of an operation as its sender writes it. */
export type Sent<Of, Name extends Part> = Of extends Record<Name, infer Schema> ? z.input<Schema> : undefined;

export const POSITION_HEADER = 'ordna-position';
export const MIN_POSITION_HEADER = 'ordna-min-position';

/** A service counts larger bodies against a budget for as long as it works on them. */
export const SMALL_BODY_BYTES = 16 * 1024;
