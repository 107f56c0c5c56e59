import { ADDRESS_KEYS } from '#contracts';
import { fieldSql, instantTextSql, type Field } from '#graph-model';
import type { Parameters } from '#sql';
import { ALWAYS, anyOf, type Condition } from '#visibility';
import type { MemberPlan } from '../plan/plan.js';
import { conditionSql } from './condition-sql.js';
import { JsonText } from './json-text.js';

export type ValuePlan = Exclude<MemberPlan, { kind: 'navigation' | 'phraseMatches' | 'cursor' }>;

/** Adds the JSON of one value of the row `alias`, or null where the caller may not read it. */
export function addValue(json: JsonText, member: ValuePlan, alias: string, parameters: Parameters): void {
  const where = (readable: Condition, add: (to: JsonText) => void, otherwise?: MemberPlan) => {
    if (readable === ALWAYS) return add(json);
    const [then, orElse] = [new JsonText(parameters), new JsonText(parameters)];
    add(then);
    if (otherwise) addValue(orElse, otherwise as ValuePlan, alias, parameters);
    else orElse.raw('null');
    const test = conditionSql(readable, alias, parameters);
    json.expression(`case when ${test} then ${then.toSql()} else ${orElse.toSql()} end`);
  };

  switch (member.kind) {
    case 'constant':
      return void json.raw(member.json);
    case 'field':
      return where(member.readable, (to) => addField(to, member.field, alias, parameters), member.otherwise);
    case 'object':
      return where(member.readable, (to) =>
        to.object(member.members, (part) => addValue(to, part as ValuePlan, alias, parameters)),
      );
    case 'dynamicValue':
      return where(member.readable, (to) =>
        to.expression(`coalesce(${alias}.dynamic->${parameters.add(member.dynamicKey, 'text')}, 'null')`),
      );
    case 'dynamicSubset':
      return where(anyOf(member.keys.map(({ readable }) => readable)), (to) => {
        const tests = member.keys.map(
          ({ dynamicKey, readable }) =>
            `key = ${parameters.add(dynamicKey, 'text')} and ${conditionSql(readable, alias, parameters)}`,
        );
        const entries = `jsonb_each(${alias}.dynamic) where ${tests.join(' or ')}`;
        to.expression(`coalesce((select jsonb_object_agg(key, value) from ${entries}), '{}')`);
      });
  }
}

function addField(json: JsonText, field: Field, alias: string, parameters: Parameters): void {
  const value = fieldSql(field, alias);
  if (field.type === 'address') {
    const address = new JsonText(parameters);
    const parts = ADDRESS_KEYS.map((key) => ({ key }));
    address.object(parts, ({ key }) => address.expression(`coalesce(${value}->'${key}', 'null')`));
    json.expression(`case when ${value} is null then 'null' else ${address.toSql()} end`);
  } else if (field.type === 'instant') {
    json.expression(`coalesce('"' || ${instantTextSql(value)} || '"', 'null')`);
  } else if (field.type === 'number' || field.type === 'boolean' || field.type === 'dynamic') {
    json.expression(
      field.nullable
        ? `coalesce(${value}::text, 'null')`
        : field.type === 'boolean'
          ? `${value}::text`
          : value,
    );
  } else if ((field.type === 'uuid' || field.isPlain) && !field.nullable) {
    json.raw('"').expression(value).raw('"');
  } else {
    json.expression(field.nullable ? `coalesce(to_json(${value}), 'null')` : `to_json(${value})`);
  }
}
