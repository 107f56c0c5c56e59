import { attributeValues, formatAce, readAttributeKey } from '#access';
import { quoted, type AclEntry, type Explanation, type NamedGrant, type SourcedRights } from '#contracts';
import type { Need, Question } from './question.js';

type Grant = SourcedRights['grants'][number];

const MAX_LISTED_VALUES = 10;

const named = ({ entry, role }: Grant): NamedGrant => ({ ace: formatAce(entry), role });
const described = ({ entry, role }: Grant) =>
  `${formatAce(entry)} (${role ? `from the role ${role}` : 'from its own ACL'})`;

function listed(values: string[]): string {
  const rest = values.length > MAX_LISTED_VALUES ? [`${values.length - MAX_LISTED_VALUES} more`] : [];
  return new Intl.ListFormat('en', { type: 'disjunction' }).format([
    ...values.slice(0, MAX_LISTED_VALUES).map(quoted),
    ...rest,
  ]);
}

/** Finds the reasons by trying the identity's grants one at a time, so it needs no rules of its own. */
export class Explainer {
  constructor(
    private readonly rights: SourcedRights,
    private readonly question: Question,
  ) {}

  explain(): Explanation {
    const { rights, question } = this;
    if (rights.isSuspended) return { allowed: false, grants: [], reason: `The ${rights.type} is suspended.` };
    // Reading a value refuses an asker who may not learn it.
    for (const key of this.testedAttributes()) question.valuesOf?.(key);

    const all = rights.grants.flatMap(({ effective }) => effective);
    const unmet = question.needs.find((need) => !this.meets(need, all));
    if (unmet) return this.refusal(unmet);
    const givers = question.needs.map((need) =>
      rights.grants.filter(({ effective }) => this.meets(need, effective)),
    );
    const reasons = question.needs.map(({ ace }, at) => {
      const [{ grant, limits }] = givers[at]!.map((each) => ({
        grant: each,
        limits: this.limitsOf(each),
      })).sort((one, other) => one.limits.length - other.limits.length) as [
        { grant: Grant; limits: string[] },
      ];
      const scope =
        limits.length === 0
          ? ''
          : `, ${question.isAboutSome ? 'but only' : 'which holds'} ${limits.join(' and ')}`;
      return `${ace} is allowed by ${described(grant)}${scope}.`;
    });
    return { allowed: true, grants: [...new Set(givers.flat())].map(named), reason: reasons.join(' ') };
  }

  private refusal(need: Need): Explanation {
    const start = `No grant allows ${need.ace}.`;
    const sharedLength = ({ entry }: Grant) =>
      [...need.ace].findIndex((letter, at) => letter !== `${entry.resource}:${entry.permission}`[at]) >>> 0;
    const [nearest] = this.rights.grants
      .flatMap((grant) => {
        const gap = this.gapOf(need, grant);
        return gap ? { grant, ...gap } : [];
      })
      .sort(
        (one, other) => one.distance - other.distance || sharedLength(other.grant) - sharedLength(one.grant),
      );
    if (!nearest)
      return {
        allowed: false,
        grants: [],
        reason: `${start} The ${this.rights.type} holds nothing near it.`,
      };
    const reason = `${start} The nearest is ${described(nearest.grant)}, but ${nearest.lack}.`;
    return { allowed: false, grants: [], reason, nearest: named(nearest.grant) };
  }

  /** What keeps a grant from meeting the need. Undefined if it is about something else altogether. */
  private gapOf(need: Need, { entry }: Grant): { distance: number; lack: string } | undefined {
    const { resource, permission, attributeKeys = [] } = entry;
    const meetsWith = (change: Partial<AclEntry>) => this.meets(need, [{ resource, permission, ...change }]);
    if (meetsWith({ attributeKeys })) return { distance: 0, lack: "the client's scopes leave it out" };
    if (meetsWith({})) {
      const failing = attributeKeys.filter((key) => !meetsWith({ attributeKeys: [key] }));
      return {
        distance: 1,
        lack: failing.map((key) => this.mismatchOf(readAttributeKey(key).key)).join(', and '),
      };
    }
    const wanted = need.ace.slice(need.ace.indexOf(':') + 1);
    if (meetsWith({ permission: '*' })) return { distance: 2, lack: `it lacks the permission ${wanted}` };
    if (resource.split('/')[0] !== need.ace.split(/[/:]/)[0]) return undefined;
    if (meetsWith({ resource: '*' })) return { distance: 2, lack: `it covers only ${resource}` };
    return { distance: 3, lack: `it covers only ${resource}, and lacks the permission ${wanted}` };
  }

  private mismatchOf(key: string): string {
    const held = attributeValues(this.rights, key);
    if (held.length === 0) return `the ${this.rights.type} has no value for the attribute ${key}`;
    const values = this.question.valuesOf?.(key);
    const fact = values
      ? values.length > 0
        ? `this node has ${listed(values)}`
        : 'this node has none'
      : 'that does not fit here';
    return `it holds only where ${key} is ${listed(held)}, and ${fact}`;
  }

  private limitsOf({ effective: [entry] }: Grant): string[] {
    const [root, , name] = entry!.resource.split('/');
    const isOfOneNode =
      this.question.isAboutSome && (root === 'graph' || root === 'actors') && name && name !== '*';
    const byAttribute = (entry!.attributeKeys ?? []).map(readAttributeKey).map(({ key, isOptional }) => {
      const values = listed(attributeValues(this.rights, key));
      return `where ${key} ${values ? `is ${values}` : 'has no value that fits'}${isOptional ? ', if there is such a field' : ''}`;
    });
    return [...(isOfOneNode ? [`for ${name}`] : []), ...byAttribute];
  }

  /** The attributes of the grants that would meet a need if they had none. */
  private testedAttributes(): Set<string> {
    const entries = this.rights.grants.flatMap(({ effective }) => effective);
    const relevant = entries.filter(
      ({ attributeKeys, ...bare }) =>
        attributeKeys && this.question.needs.some((need) => this.meets(need, [bare])),
    );
    return new Set(
      relevant.flatMap(({ attributeKeys }) => attributeKeys!.map((key) => readAttributeKey(key).key)),
    );
  }

  private meets(need: Need, grants: AclEntry[]): boolean {
    return need.isMetBy({ grants, attributes: this.rights.attributes });
  }
}
