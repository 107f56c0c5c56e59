import {
  ACTOR_COMMANDS,
  ACTOR_MESSAGES,
  ApiError,
  didYouMean,
  quoted,
  UUID_PATTERN,
  validate,
  type ActorCommand,
  type ActorType,
  type ErrorCode,
  type ParsedActorMessage,
} from '#contracts';
import { isJsonObject } from '#json';
import { z } from 'zod';
import { TellingRefusal } from '../actor/telling-refusal.js';

const MAX_MESSAGES = 1000;

/** The checked messages for one actor. They commit together or not at all. */
export interface ActorRequest {
  /** `new`, a UUID or a number. */
  reference: string;
  ifMatch: string | undefined;
  messages: ParsedActorMessage[];
  /** The JSON path of the messages in the request's body. */
  path: string;
}

const listSchema = z
  .array(z.unknown(), { error: 'Expected an array of messages' })
  .min(1, 'Expected at least one message')
  .max(MAX_MESSAGES, `Expected at most ${MAX_MESSAGES} messages`);

export function parseMessages(type: ActorType, body: unknown, path: string): ParsedActorMessage[] {
  const messages = validate(listSchema, body, { root: path, code: 'INVALID_MESSAGE_BODY' });
  return messages.map((message, index) => parseMessage(type, message, `${path}[${index}]`));
}

/** Checks commands one by one. A schema for the whole list would collect every error, and could exhaust memory. */
function parseMessage(type: ActorType, given: unknown, root: string): ParsedActorMessage {
  const parse = (value: unknown) =>
    (ACTOR_MESSAGES[type].safeParse(value).data as ParsedActorMessage | undefined) ??
    refuse(ACTOR_MESSAGES[type], value, 'message', root);
  if (!isJsonObject(given) || !isJsonObject(given.body) || !Array.isArray(given.body.commands))
    return parse(given);

  const message = parse({ ...given, body: { ...given.body, commands: [] } });
  const schema = ACTOR_COMMANDS[type];
  const commands = given.body.commands.map(
    (command, index) =>
      schema.safeParse(command).data ?? refuse(schema, command, 'command', `${root}.body.commands[${index}]`),
  );
  return { ...message, body: { ...message.body, commands } } as ParsedActorMessage;
}

export function commandsOf(message: ParsedActorMessage): readonly ActorCommand[] {
  return message.type === 'create' || message.type === 'applyCommands' ? (message.body.commands ?? []) : [];
}

export function creationOf({ messages: [first] }: ActorRequest) {
  return first?.type === 'create' ? first.body : undefined;
}

/** Only such a request can reach an actor that has been deleted. */
export const onlyErases = ({ messages }: ActorRequest) => messages.every(({ type }) => type === 'erase');

/** Adds the JSON path in the request's body to a refusal that has none yet. */
export function withPath(error: unknown, path: string): unknown {
  if (!(error instanceof ApiError) || error.status >= 500 || error.details?.path) return error;
  const [message, details] = [`${path}: ${error.message}`, { ...error.details, path }];
  if (!(error instanceof TellingRefusal)) return new ApiError(error.code, message, details);
  const secret = { ...error.secret, instead: `${path}: ${error.secret.instead}` };
  return new TellingRefusal(error.code, message, secret, details);
}

type TypeUnion = z.ZodType & { options: readonly { shape: { type: { value: string } } }[] };

/** Says what is wrong with a value that the union has refused. */
function refuse(union: TypeUnion, value: unknown, what: 'message' | 'command', root: string): never {
  const code: ErrorCode = what === 'message' ? 'INVALID_MESSAGE_BODY' : 'INVALID_COMMAND';
  const types = union.options.map((option) => option.shape.type.value);
  const type = isJsonObject(value) ? value.type : undefined;
  if (typeof type === 'string' && types.includes(type)) validate(union, value, { root, code });
  const reason =
    typeof type === 'string'
      ? `The actor takes no ${what} ${quoted(type)}.${didYouMean(type, types)}`
      : `Expected a ${what}: an object whose type is one of ${types.join(', ')}`;
  throw withPath(new ApiError(code, reason), isJsonObject(value) ? `${root}.type` : root);
}

export function idIn(reference: string): string | undefined {
  return UUID_PATTERN.test(reference) ? reference.toLowerCase() : undefined;
}

/** The reference as an actor's number. Undefined for `new` or a UUID. */
export function numberIn(reference: string): string | undefined {
  return reference === 'new' || UUID_PATTERN.test(reference) ? undefined : reference;
}
