import { ApiError, type SharedCommand } from '#contracts';
import type { JsonObject } from '#json';
import type { ActorState } from './actor-state.js';
import type { Rules } from './decider.js';
import type { Fact } from './decision.js';
import { mergeFields, wouldChange } from './dynamic-fields.js';
import type { EventSources } from './event-sources.js';

const MAX_TAGS = 1000;

type SharedEvent =
  | Fact<'DynamicFieldsSet', { fields: JsonObject }>
  | Fact<'TagAdded' | 'TagRemoved', { key: string }>
  | Fact<'ChannelKeySet', { channelKey: string | null }>;

const eventSources: EventSources<SharedEvent, 'order'> = {
  DynamicFieldsSet: { values: { fields: 'dynamic' } },
  TagAdded: { values: { key: 'tags' } },
  TagRemoved: { values: { key: 'tags' } },
  ChannelKeySet: {},
};

export const SHARED_COMMAND_TYPES: SharedCommand['type'][] = [
  'setDynamicFields',
  'addTag',
  'removeTag',
  'setChannelKey',
];

/** The commands that mean the same to every actor that takes them. */
export const sharedRules: Rules<ActorState, SharedCommand, SharedEvent> & {
  eventSources: typeof eventSources;
} = { decide, evolve, eventSources };

function decide(actor: ActorState, command: SharedCommand): SharedEvent[] {
  switch (command.type) {
    case 'setDynamicFields':
      if (!wouldChange(actor.dynamic, command.fields)) return [];
      return [{ type: 'DynamicFieldsSet', v: 1, fields: command.fields }];
    case 'addTag':
      if (actor.tags.includes(command.key)) return [];
      if (actor.tags.length >= MAX_TAGS) {
        throw new ApiError('LIMIT_EXCEEDED', `The number of tags passes the limit of ${MAX_TAGS}`);
      }
      return [{ type: 'TagAdded', v: 1, key: command.key }];
    case 'removeTag':
      return actor.tags.includes(command.key) ? [{ type: 'TagRemoved', v: 1, key: command.key }] : [];
    case 'setChannelKey':
      return actor.channelKey === command.value
        ? []
        : [{ type: 'ChannelKeySet', v: 1, channelKey: command.value }];
  }
}

function evolve(actor: ActorState, event: SharedEvent): void {
  switch (event.type) {
    case 'DynamicFieldsSet':
      mergeFields(actor.dynamic, event.fields);
      return;
    case 'TagAdded':
      actor.tags.push(event.key);
      return;
    case 'TagRemoved':
      actor.tags = actor.tags.filter((tag) => tag !== event.key);
      return;
    case 'ChannelKeySet':
      actor.channelKey = event.channelKey;
  }
}
