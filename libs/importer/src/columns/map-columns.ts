import type { Layout } from '../layouts/layout.js';
import { spreadOf } from '../layouts/spread-lines.js';
import type { ColumnChoice } from '../targets/column-choices.js';
import { headerKey, placesOf } from '../targets/header-keys.js';
import { moneyTargetOf } from '../targets/header-names.js';
import { LINE_DYNAMIC, REQUIRED_TARGETS } from '../targets/targets.js';
import { Assignments } from './assignments.js';
import { followLayout } from './follow-layout.js';
import { emptyColumnError, MappingError, missingColumnsError, unknownHeaderError } from './mapping-errors.js';
import type { Mapping } from './mapping.js';
import { recogniseNames } from './recognise-names.js';

export interface MappingAttempt {
  mapping: Mapping;
  /** Every required target has a column. */
  isComplete: boolean;
  /** Why these headers cannot be imported. The error is built lazily, since most attempts are only ranked. */
  problem?: () => Error;
}

export interface MappingHints {
  choices: ColumnChoice[];
  layout: Layout | undefined;
  /** The columns that are known to hold no value. */
  empty?: ReadonlySet<number>;
  levels?: Mapping['levels'];
}

/** Maps columns to targets: by --column flags first, then by the layout, then by well-known header names. */
export function mapColumns(
  ownHeaders: string[],
  { choices, layout, empty = new Set(), levels = new Map() }: MappingHints,
): MappingAttempt {
  const spread = layout && spreadOf(ownHeaders, layout);
  const assignments = new Assignments([...ownHeaders, ...(spread?.headers ?? [])], empty, levels);
  for (const choice of choices) followChoice(assignments, choice);
  if (layout) followLayout(assignments, layout, spread?.consumed ?? []);
  recogniseNames(assignments, layout !== undefined);

  const { sources, headers, turnedOff } = assignments;
  const has = (target: string) => sources.has(target) || layout?.defaults[target] !== undefined;
  const missing = REQUIRED_TARGETS.filter((targets) => !targets.some(has)).map(([target]) => target!);
  const missingProblem =
    missing.length > 0 ? () => missingColumnsError(ownHeaders, missing) : emptyRequirement(assignments);
  const kept = keptColumns(assignments, layout);
  const mapping = {
    headers,
    layout,
    spread,
    sources,
    kept,
    turnedOff,
    levels,
    moneyLike: moneyLikeAmong([...kept.keys()], assignments),
  };
  const problem = assignments.problem ?? missingProblem;
  return {
    mapping,
    isComplete: missing.length === 0,
    problem: problem && (() => new MappingError(problem().message, mapping)),
  };
}

function followChoice(assignments: Assignments, { target, header }: ColumnChoice): void {
  const { headers, index } = assignments;
  if (header === '') return void assignments.turnedOff.add(target);
  const position = headers.includes(header) ? 0 : Number(/^#(\d+)$/.exec(header)?.[1]);
  const spellings = [index.find(header), placesOf(headerKey(header), index.keys)];
  const places =
    position >= 1 && position <= headers.length ? [position - 1] : spellings.find(({ length }) => length > 0);
  if (places) assignments.assignOne(target, places, 'flag');
  else assignments.problem ??= () => unknownHeaderError(header, headers);
}

function emptyRequirement({ sources, headers, empty }: Assignments): MappingAttempt['problem'] {
  for (const targets of REQUIRED_TARGETS) {
    const own = targets.flatMap((target) => sources.get(target) ?? []);
    const columns = own.flatMap((source) => source.columns);
    if (columns.length === 0 || own.some(({ origin }) => origin === 'layout')) continue;
    if (columns.every((at) => empty.has(at)))
      return () => emptyColumnError(targets[0]!, headers[columns[0]!]!, headers);
  }
  return undefined;
}

function keptColumns({ headers, sources, turnedOff, consumed }: Assignments, layout: Layout | undefined) {
  const kept = new Map<number, string>();
  const taken = new Set([...sources.keys(), ...turnedOff]);
  for (const [at, header] of headers.entries()) {
    if (consumed.has(at)) continue;
    let key = (layout ? header.replace(/[ _#]*\{n\}/, '') : header) || `column${at + 1}`;
    while (taken.has(LINE_DYNAMIC + key)) key += `_${at + 1}`;
    taken.add(LINE_DYNAMIC + key);
    kept.set(at, key);
  }
  return kept;
}

function moneyLikeAmong(places: number[], { index, explained, turnedOff }: Assignments): Map<number, string> {
  return new Map(
    places.flatMap((at): [number, string][] => {
      const target = explained.has(at) ? undefined : moneyTargetOf(index.keys[at]!);
      return target === undefined || turnedOff.has(target) ? [] : [[at, target]];
    }),
  );
}
