// The messages and commands of each actor, put together from the declarations of the nodes.
import { z } from 'zod';
import { command, message, noBody, type Typed } from '../nodes/declaration.js';
import {
  declarationOf,
  keyTextSchema,
  NODE_NAMES,
  type Listed,
  type NodeName,
  type Nodes,
} from '../nodes/index.js';
import { jsonObjectSchema, uuidSchema } from '../value-schemas.js';

export type ActorType = {
  [Name in NodeName]: Nodes[Name] extends { actor: object } ? Name : never;
}[NodeName];
export const ACTOR_TYPES = NODE_NAMES.filter((name) => declarationOf(name).actor) as [
  ActorType,
  ...ActorType[],
];

export const partsOf = (type: ActorType) =>
  NODE_NAMES.filter((name) => declarationOf(name).partOf?.includes(type));

/** An actor that has one of these fields takes the commands that set it. */
const SHARED_COMMANDS = {
  dynamic: [command('setDynamicFields', { fields: jsonObjectSchema })],
  tags: [command('addTag', { key: keyTextSchema }), command('removeTag', { key: keyTextSchema })],
  channelKey: [command('setChannelKey', { value: keyTextSchema.nullable() })],
};
type Shared = typeof SHARED_COMMANDS;

const numberSchema = keyTextSchema.nullish();

function messagesOfEveryActor<Command extends z.ZodType, Creation extends z.ZodRawShape>(
  command: Command,
  creation: Creation,
) {
  const page = z.strictObject({ after: uuidSchema.nullish(), limit: z.int32().min(1).nullish() });
  return [
    message('create', z.strictObject({ ...creation, commands: z.array(command).nullish() })),
    message('applyCommands', z.strictObject({ commands: z.array(command) })),
    message('delete', noBody),
    message('getCheckpoints', page.nullish()),
    message('rewind', z.strictObject({ checkpointId: uuidSchema })),
  ] as const;
}

function schemasOf(type: ActorType) {
  const { fields, actor } = declarationOf(type);
  const unionOf = (members: readonly Typed[]) => z.discriminatedUnion('type', members as [Typed, ...Typed[]]);
  const commands = unionOf([
    ...Object.entries(SHARED_COMMANDS).flatMap(([field, shared]): Typed[] => (field in fields ? shared : [])),
    ...[type, ...partsOf(type)].flatMap((name) => declarationOf(name).commands ?? []),
  ]);
  const creation = { ...actor!.create, [`${type}Number`]: numberSchema };
  return {
    commands,
    messages: unionOf([...messagesOfEveryActor(commands, creation), ...(actor!.messages ?? [])]),
  };
}

const SCHEMAS = ACTOR_TYPES.map((type) => [type, schemasOf(type)] as const);
const byType = (what: 'commands' | 'messages') =>
  Object.fromEntries(SCHEMAS.map(([type, schemas]) => [type, schemas[what]])) as Record<
    ActorType,
    (typeof SCHEMAS)[0][1]['commands']
  >;

export const ACTOR_COMMANDS = byType('commands');
export const ACTOR_MESSAGES = byType('messages');

type PartsOf<Type> = {
  [Name in NodeName]: Type extends Listed<Nodes[Name], 'partOf'> ? Name : never;
}[NodeName];

type CommandSchemas = {
  [Type in ActorType]:
    | Shared[keyof Shared & keyof Nodes[Type]['fields']][number]
    | Listed<Nodes[Type | PartsOf<Type>], 'commands'>;
};

type MessageSchemas = {
  [Type in ActorType]:
    | ReturnType<
        typeof messagesOfEveryActor<
          CommandSchemas[Type] & z.ZodType,
          Nodes[Type]['actor']['create'] & Record<`${Type}Number`, typeof numberSchema>
        >
      >[number]
    | Listed<Nodes[Type]['actor'], 'messages'>;
};

export type SharedCommand = z.output<Shared[keyof Shared][number]>;
export type ActorCommand<Type extends ActorType = ActorType> = z.output<CommandSchemas[Type]>;

/** The commands and messages that the node's own declaration lists. */
export type InstructionOf<Name extends NodeName> = z.output<
  | Listed<Nodes[Name], 'commands'>
  | (Nodes[Name] extends { actor: infer Actor } ? Listed<Actor, 'messages'> : never)
>;

/** A message as a client writes it. */
export type ActorMessage<Type extends ActorType = ActorType> = z.input<MessageSchemas[Type]>;
export type ParsedActorMessage<Type extends ActorType = ActorType> = z.output<MessageSchemas[Type]>;
