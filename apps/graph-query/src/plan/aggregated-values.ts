import { ApiError, CALENDAR_UNITS, quoted } from '#contracts';
import { currencyPathOf, isValueType, type GraphNode } from '#graph-model';
import { NEVER } from '#visibility';
import { errorAt } from '../request/errors.js';
import type { AggregatedValue } from './aggregate-plan.js';
import { followPath } from './follow-path.js';
import { findField, unreadableField } from './names.js';
import type { Planning } from './planning.js';
import type { TimeZone } from './time-zone.js';

/** Resolves the paths in one navigation's aggregates, and checks that the caller may read what they name. */
export class AggregatedValues {
  /** The paths of the edges that the values so far go through. */
  readonly edges = new Set<string>();

  constructor(
    private readonly planning: Planning,
    readonly node: GraphNode,
    private readonly zone: TimeZone,
  ) {}

  at(path: string, place: string): AggregatedValue {
    const { visibility } = this.planning;
    const { steps, node, name } = followPath(this.planning, this.node, path, place);
    const [, head = '', suffix = ''] = /^([^.]*)\.(.*)$/s.exec(name) ?? [];
    const hasUnit = node.fields.get(head)?.type === 'instant';
    const field = findField(visibility, node, hasUnit ? head : name, place);
    if (!isValueType(field.type)) {
      const advice =
        field.type === 'address'
          ? `Name a part of it, such as ${field.name}.city.`
          : 'Define a dynamic field in the registry, and use its name.';
      throw errorAt('INVALID_QUERY', place, `${field.name} cannot be grouped by or measured. ${advice}`);
    }
    const readable = visibility.field(node, field);
    if (readable === NEVER) throw unreadableField(node, field.name, field.permissions[0] ?? [], place);
    for (const at of steps.keys()) this.edges.add(path.split('.', at + 1).join('.'));
    if (!hasUnit) return { path, steps, field, readable };

    const unit = CALENDAR_UNITS.find((each) => each === suffix);
    if (!unit) {
      const message = `${quoted(suffix)} is no unit of an instant. Use one of ${CALENDAR_UNITS.join(', ')}.`;
      throw errorAt('UNKNOWN_FIELD', place, message);
    }
    return { path, steps, field, readable, period: { unit, zone: this.zone } };
  }

  /** The currency of a value that is an amount. */
  currencyOf({ steps, field }: AggregatedValue, place: string): AggregatedValue | undefined {
    if (!field.isAmount) return undefined;
    const holder = steps.at(-1)?.edge.target ?? this.node;
    try {
      return this.at([...steps.map(({ edge }) => edge.name), currencyPathOf(holder)].join('.'), place);
    } catch (error) {
      if (!(error instanceof ApiError) || error.code !== 'FORBIDDEN') throw error;
      const reason = `${field.name} is an amount, so it is grouped by its currencyCode.`;
      throw new ApiError(error.code, `${error.message.replace(/\.?$/, '.')} ${reason}`, error.details);
    }
  }
}
