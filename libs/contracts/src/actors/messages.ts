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

export type ErasableType = {
  [Type in ActorType]: Nodes[Type] extends { erases: object } ? Type : never;
}[ActorType];

export const ERASABLE_TYPES = ACTOR_TYPES.filter((type) => declarationOf(type).erases) as [
  ErasableType,
  ...ErasableType[],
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

const page = z.strictObject({ after: uuidSchema.nullish(), limit: z.int32().min(1).nullish() });
const SHARED_MESSAGES = [
  message('delete', noBody),
  message('getCheckpoints', page.nullish()),
  message('rewind', z.strictObject({ checkpointId: uuidSchema })),
];

const ERASE = message('erase', noBody);

const unionOf = (members: readonly Typed[]) => z.discriminatedUnion('type', members as [Typed, ...Typed[]]);

export const ACTOR_COMMANDS = {} as Record<ActorType, ReturnType<typeof unionOf>>;
export const ACTOR_MESSAGES = {} as typeof ACTOR_COMMANDS;

for (const type of ACTOR_TYPES) {
  const { fields, actor, erases } = declarationOf(type);
  ACTOR_COMMANDS[type] = unionOf([
    ...Object.entries(SHARED_COMMANDS).flatMap(([field, shared]): Typed[] => (field in fields ? shared : [])),
    ...[type, ...partsOf(type)].flatMap((name) => declarationOf(name).commands ?? []),
  ]);
  const commands = z.array(ACTOR_COMMANDS[type]);
  const creation = {
    ...actor!.create,
    [`${type}Number`]: keyTextSchema.nullish(),
    commands: commands.nullish(),
  };
  ACTOR_MESSAGES[type] = unionOf([
    message('create', z.strictObject(creation)),
    message('applyCommands', z.strictObject({ commands })),
    ...SHARED_MESSAGES,
    ...(erases ? [ERASE] : []),
    ...(actor!.messages ?? []),
  ]);
}

type PartsOf<Type> = {
  [Name in NodeName]: Type extends Listed<Nodes[Name], 'partOf'> ? Name : never;
}[NodeName];

type CommandSchemas = {
  [Type in ActorType]:
    | Shared[keyof Shared & keyof Nodes[Type]['fields']][number]
    | Listed<Nodes[Type | PartsOf<Type>], 'commands'>;
};

/** A schema's input type (what a client sends) or its output type (after parsing). */
type Data<Schema, Side> = Side extends 'input' ? z.input<Schema> : z.output<Schema>;

type Messages<Side> = {
  [Type in ActorType]:
    | {
        type: 'create';
        body: Data<z.ZodObject<Nodes[Type]['actor']['create']>, Side> &
          Partial<Record<`${Type}Number`, string | null>> & {
            commands?: Data<CommandSchemas[Type], Side>[] | null;
          };
      }
    | { type: 'applyCommands'; body: { commands: Data<CommandSchemas[Type], Side>[] } }
    | (Type extends ErasableType ? Data<typeof ERASE, Side> : never)
    | Data<(typeof SHARED_MESSAGES)[number] | Listed<Nodes[Type]['actor'], 'messages'>, Side>;
};

export type SharedCommand = z.output<Shared[keyof Shared][number]>;
export type ActorCommand<Type extends ActorType = ActorType> = z.output<CommandSchemas[Type]>;

/** The commands and messages that the node's own declaration lists. */
export type InstructionOf<Name extends NodeName> = z.output<
  | Listed<Nodes[Name], 'commands'>
  | (Nodes[Name] extends { actor: infer Actor } ? Listed<Actor, 'messages'> : never)
>;

/** A message as a client writes it. */
export type ActorMessage<Type extends ActorType = ActorType> = Messages<'input'>[Type];
export type ParsedActorMessage<Type extends ActorType = ActorType> = Messages<'output'>[Type];
