import { z } from 'zod';
import { aggregatesSchema, groupsSchema, timeZoneSchema, type Aggregate, type Groups } from './aggregates.js';

export const PHRASE_MODES = ['default', 'forgiving'] as const;
/** From the strictest. A forgiving search answers from the first that has a hit. */
export const PHRASE_STEPS = ['exact', 'partial', 'close'] as const;
export type PhraseStep = (typeof PHRASE_STEPS)[number];

export interface Navigation {
  edge: string;
  alias?: string | null;
  filter?: string | null;
  orderBy?: string | null;
  limit?: number | null;
  after?: string | null;
  before?: string | null;
  count?: boolean | null;
  require?: boolean | null;
  phrase?: string | null;
  phraseMode?: (typeof PHRASE_MODES)[number] | null;
  phraseFields?: string | string[] | null;
  timeZone?: string | null;
  aggregates?: Record<string, Aggregate> | null;
  node?: { fields?: string[] | null; navigate?: Navigation[] | null } | null;
}

export const navigationSchema: z.ZodType<Navigation, Navigation> = z
  .strictObject({
    edge: z.string().describe('A set at the root, an edge of the parent node below it'),
    alias: z.string().min(1).max(200).nullish().describe('The key of the result; by default the edge'),
    filter: z.string().nullish().describe("For example `orderState == 'confirmed' and orderTotal > 100`"),
    orderBy: z.string().max(2000).nullish().describe('`field [natural] [asc|desc], …`'),
    limit: z.int().min(0).nullish().describe('Nodes per page, and per parent when nested; by default 100'),
    after: z.string().nullish().describe('A `lastCursor`'),
    before: z.string().nullish().describe('A `firstCursor`'),
    count: z.boolean().nullish().describe('Adds `totalCount`'),
    require: z.boolean().nullish().describe('Drops a parent that has no match here'),
    phrase: z.string().nullish().describe('Words, "quoted words" and wild*cards, all of which must match'),
    phraseMode: z
      .enum(PHRASE_MODES)
      .nullish()
      .describe('`forgiving` also finds other spellings, parts of words and typing errors'),
    phraseFields: z
      .union([z.string(), z.array(z.string()).max(200)], {
        error: 'Expected "*", or a list of paths up to the limit of 200',
      })
      .nullish()
      .describe('`"*"` or a list of paths; by default the indexed fields that the query selects'),
    timeZone: timeZoneSchema,
    aggregates: aggregatesSchema,
    get node() {
      return z
        .strictObject({
          fields: z.array(z.string().max(1000)).max(500).nullish(),
          navigate: z.array(navigationSchema).nullish(),
        })
        .nullish();
    },
  })
  .meta({ id: 'Navigation' });

export const navigationsSchema = z.array(navigationSchema, { error: 'Expected an array of navigations' });

export interface Connection<Node> {
  nodes: Node[];
  totalCount?: number;
  /** Whether more nodes follow in the direction of paging. */
  hasMore: boolean;
  firstCursor: string | null;
  lastCursor: string | null;
  /** Only in the forgiving mode. Null if no step has a hit. */
  phraseStep?: PhraseStep | null;
  aggregates?: Record<string, Groups>;
}

export const connectionSchema = z.object({
  nodes: z.array(z.record(z.string(), z.unknown())),
  totalCount: z.int().optional(),
  hasMore: z.boolean(),
  firstCursor: z.string().nullable(),
  lastCursor: z.string().nullable(),
  phraseStep: z.enum(PHRASE_STEPS).nullish(),
  aggregates: z.record(z.string(), groupsSchema).optional(),
});

export interface PhraseMatch {
  /** The edges from the found node to the one with the hit, dotted; empty for a hit on the node itself. */
  path: string;
  nodeId: string;
  field: string;
  value: string;
  /** `[start, end)` in UTF-16 units of `value`. */
  ranges: [number, number][];
}
