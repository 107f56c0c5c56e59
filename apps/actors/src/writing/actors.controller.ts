import type { Reply } from '#bus';
import {
  ACTOR_TYPES,
  actorRoutes,
  ApiError,
  batchEntrySchema,
  didYouMean,
  keyTextSchema,
  MAX_BATCH_ENTRIES,
  quoted,
  readJson,
  validate,
  type ActorType,
} from '#contracts';
import { Handles, type Call } from '#service';
import { Settings } from '#settings';
import { Lanes, Semaphore } from '#waiting';
import { Controller } from '@nestjs/common';
import { z } from 'zod';
import { ActorPermissions } from '../access/actor-permissions.js';
import { ACTOR_KINDS } from '../actor-kinds.js';
import type { BatchEntry } from '../batch/batch-slices.js';
import { parseMessages } from '../request/actor-request.js';
import { ActorWriter } from './actor-writer.js';
import { mayShareCommit, SharedCommits } from './shared-commits.js';
import type { WriteCall } from './write-attempt.js';

type SendCall = Call<typeof actorRoutes.send>;
type BatchCall = Call<typeof actorRoutes.sendBatch>;
type AnyCall = SendCall | BatchCall;

const LARGE_BODY_BYTES = 256 * 1024;

const batchSchema = z
  .array(z.unknown(), { error: 'Expected an array of {id, messages}' })
  .max(MAX_BATCH_ENTRIES, `Expected at most ${MAX_BATCH_ENTRIES} entries`);

@Controller()
export class ActorsController {
  /** Writers of one actor queue here. Waiting for its row lock instead would hold a connection each. */
  private readonly perActor = new Lanes(1);
  /** A parsed body takes many times its size in memory, so large bodies wait here unparsed. */
  private readonly bulk = new Semaphore(2);

  constructor(
    private readonly writer: ActorWriter,
    private readonly sharedCommits: SharedCommits,
    private readonly settings: Settings,
  ) {}

  @Handles(actorRoutes.send)
  send(call: SendCall): Promise<Reply> {
    const { type, id: reference } = call.params;
    const admitted = admit(call);
    const write = () => {
      const body = this.bodyOf(call);
      const messages = parseMessages(admitted.kind.type, body, '$');
      const request = { reference, messages, ifMatch: call.headers['if-match'], path: '$' };
      const own = { ...admitted, idempotency: idempotencyOf(call, body) };
      return mayShareCommit(own, request, call.bytes.length)
        ? this.sharedCommits.write(own, request)
        : this.writer.writeOne(own, request);
    };
    const inTurn = call.bytes.length > LARGE_BODY_BYTES ? () => this.bulk.run(write, call.signal) : write;
    const contended = reference === 'new' ? call.headers['idempotency-key'] : reference;
    return contended === undefined
      ? inTurn()
      : this.perActor.run(`${type}/${contended}`, call.signal, inTurn);
  }

  @Handles(actorRoutes.sendBatch)
  sendBatch(call: BatchCall): Promise<Reply> {
    const admitted = admit(call);
    return this.bulk.run(() => {
      const body = validate(batchSchema, this.bodyOf(call));
      const entries = body.map((entry, index) => parseEntry(admitted.kind.type, entry, `$[${index}]`));
      return this.writer.writeEach({ ...admitted, idempotency: idempotencyOf(call, body) }, entries);
    }, call.signal);
  }

  private bodyOf({ bytes }: AnyCall): unknown {
    return bytes.length > 0 ? readJson(bytes, this.settings.limits, 'dataValues') : undefined;
  }
}

function admit({
  params: { type },
  query,
  caller,
  address,
  signal,
}: AnyCall): Omit<WriteCall, 'idempotency'> {
  const kind = Object.values(ACTOR_KINDS).find((each) => each.type === type);
  if (!kind)
    throw new ApiError(
      'NOT_FOUND',
      `There is no actor type ${quoted(type)}.${didYouMean(type, ACTOR_TYPES)}`,
    );
  const permissions = new ActorPermissions(caller, kind);
  permissions.demandSomeGrant();
  const author = { caller, address };
  return { kind, permissions, signal, author, isPreview: query.preview ?? false };
}

function idempotencyOf({ headers, caller, params }: AnyCall, body: unknown): WriteCall['idempotency'] {
  const given = headers['idempotency-key'];
  if (given === undefined) return undefined;
  const key = validate(keyTextSchema, given, { root: 'Idempotency-Key' });
  return { identityId: caller.identityId, key, content: [params, body] };
}

function parseEntry(type: ActorType, entry: unknown, root: string): BatchEntry {
  try {
    const { id, ifMatch, messages } = validate(batchEntrySchema, entry, { root });
    const path = `${root}.messages`;
    return { reference: id, ifMatch, messages: parseMessages(type, messages, path), path };
  } catch (error) {
    if (error instanceof ApiError) return error;
    throw error;
  }
}
