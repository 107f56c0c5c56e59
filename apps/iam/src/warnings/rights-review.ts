import { aceOf, formatAce, readAttributeKey, rightsOf, type Ace, type Holder, type RoleAcls } from '#access';
import { didYouMean, quoted, type AccessWarning, type AclEntry } from '#contracts';
import { isValueType, type GraphNode, type Model } from '#graph-model';
import { isConfinable } from '#visibility';
import { knownResources, type KnownResource } from './known-resources.js';
import { matchAce, opensNodes, type Fault } from './match-ace.js';

const MAX_WARNINGS = 100;

/** Finds likely mistakes in saved rights. It only warns, and has no effect on access. */
export class RightsReview {
  private readonly known: KnownResource[];
  private readonly fields: Set<string>;

  constructor(model: Model) {
    this.known = knownResources(model);
    this.fields = attributeFieldsIn(model.nodes.values());
  }

  ofIdentity(holder: Holder, roleAcls: RoleAcls): AccessWarning[] {
    return this.identityWarnings(holder, roleAcls).take(MAX_WARNINGS).toArray();
  }

  ofRole(acl: readonly AclEntry[], holders: Holder[]): AccessWarning[] {
    return this.aclWarnings(acl, this.attributeFieldsOf(holders)).take(MAX_WARNINGS).toArray();
  }

  private *identityWarnings(holder: Holder, roleAcls: RoleAcls): Generator<AccessWarning> {
    const keys = this.attributeFieldsOf([holder]);
    yield* this.aclWarnings(holder.acl, keys);
    for (const [index, role] of holder.roles.entries()) {
      for (const entry of rightsOf({ ...holder, acl: [], roles: [role] }, roleAcls).grants) {
        const subject = `${quoted(formatAce(entry))} of the role ${role}`;
        yield* warningsAt(this.unconfined(entry, keys), `$.roles[${index}]`, subject);
      }
    }
    for (const key of Object.keys(holder.attributes)) {
      const faults = unknownAttribute(key, this.fields, 'No node has');
      yield* warningsAt(faults, `$.accessAttributes.${key}`, `The attribute ${quoted(key)}`);
    }
  }

  private *aclWarnings(acl: readonly AclEntry[], keys: string[]): Generator<AccessWarning> {
    for (const [index, entry] of acl.entries()) {
      const faults = [...this.unknownNames(aceOf(entry)), ...this.unconfined(entry, keys)];
      yield* warningsAt(faults, `$.acl.entries[${index}]`, quoted(formatAce(entry)));
    }
  }

  private attributeFieldsOf(holders: Holder[]): string[] {
    return [...this.fields].filter((name) =>
      holders.some(({ attributes }) => Object.hasOwn(attributes, name)),
    );
  }

  private unknownNames(ace: Ace): Fault[] {
    const { named, fault } = matchAce(ace, this.known);
    const nodes = named.flatMap((resource) => resource.nodes);
    const ofAttributes = ace.attributeKeys
      .map(readAttributeKey)
      .flatMap(({ key, isOptional }) =>
        named.length === 0 || (isOptional && nodes.length > 0)
          ? unknownAttribute(key, this.fields, 'No node has')
          : unknownAttribute(key, attributeFieldsIn(nodes), 'Nothing that it covers has'),
      );
    return fault ? [fault, ...ofAttributes] : ofAttributes;
  }

  private unconfined(entry: AclEntry, keys: string[]): Fault[] {
    if (keys.length === 0 || entry.attributeKeys?.length) return [];
    const ace = aceOf(entry);
    const nodes = this.known
      .filter((resource) => opensNodes(ace, resource))
      .flatMap((resource) => resource.nodes);
    const key = keys.find((each) => nodes.some((node) => isConfinable(node, each)));
    if (key === undefined) return [];
    const message = `The attribute ${key} does not confine it. An ACE is confined where it starts with ${key}@.`;
    return [{ code: 'UNCONFINED_GRANT', message }];
  }
}

function attributeFieldsIn(nodes: Iterable<GraphNode>): Set<string> {
  const fields = [...nodes].flatMap((node) => [...node.fields.values()]);
  return new Set(fields.filter(({ type }) => isValueType(type)).map(({ name }) => name));
}

function unknownAttribute(key: string, names: Set<string>, subject: string): Fault[] {
  if (names.has(key)) return [];
  const message = `${subject} a field ${quoted(key)} to match.${didYouMean(key, names)}`;
  return [{ code: 'UNKNOWN_ATTRIBUTE', message }];
}

function warningsAt(faults: Fault[], path: string, subject: string): AccessWarning[] {
  return faults.map(({ code, message }) => ({ code, message: `${subject}: ${message}`, path }));
}
