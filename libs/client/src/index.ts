export type {
  AccessWarning,
  ActorCommand,
  ActorMessage,
  ActorType,
  Aggregate,
  BatchResult,
  Checkpoint,
  Connection,
  Customer,
  CustomerFindings,
  Enrolment,
  Explanation,
  FeedPage,
  GraphMeta,
  Group,
  Groups,
  GroupValue,
  HeldMail,
  IamClient,
  IdentityProvider,
  Me,
  PageInfo,
  PhraseMatch,
  PhraseStep,
  Principal,
  RegistryEntry,
  Role,
  SearchJob,
  SessionInfo,
  Signal,
  SignIn,
  Trace,
  Warned,
  Webhook,
} from '#contracts';
export { exactNumber, isExactNumber, numberText, parseJson } from '#json';
export type { ExactNumber, JsonObject, JsonValue } from '#json';
export type { BatchEntry, WriteOptions, WriteResult } from './actors.js';
export type { AggregateQuery } from './aggregate-types.js';
export type { FeedOptions, FollowOptions, LiveEvent } from './changes.js';
export * from './client.js';
export { isOrdnaError, OrdnaError, type OrdnaErrorCode } from './errors.js';
export { filterText, type GraphqlResult } from './graph.js';
export type * from './nodes.js';
export type * from './query-types.js';
export { retrying, type RetryOptions } from './retry.js';
export type { Mail } from './sendings.js';
export type { Session, SessionStore } from './session.js';
export type { SignalEvent } from './signals.js';
export type { CallOptions, RequestOptions } from './transport.js';
