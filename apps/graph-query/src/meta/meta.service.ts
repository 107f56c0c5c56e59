import { MIN_POSITION_HEADER, type FieldMeta, type GraphMeta, type NodeMeta } from '#contracts';
import { isSortableType, isValueType, ModelSource, type Field, type GraphNode } from '#graph-model';
import { Visibility, allOf } from '#visibility';
import { Injectable } from '@nestjs/common';
import type { QueryCall } from '../query-runner.js';
import { Readers } from '../servers/readers.js';
import { enumValuesSql } from './enum-values-sql.js';

@Injectable()
export class MetaService {
  constructor(
    private readonly models: ModelSource,
    private readonly readers: Readers,
  ) {}

  async describe(call: QueryCall): Promise<GraphMeta> {
    const visibility = Visibility.of(await this.models.current(), call.caller);
    const meta: GraphMeta = { sets: {}, nodes: {} };
    for (const node of visibility.nodes()) {
      const described: NodeMeta = { fields: {}, edges: {} };
      for (const field of visibility.readableFields(node)) {
        const values = await this.valuesOf(visibility, node, field, call);
        described.fields[field.name] = { ...describeField(node, field), values };
      }
      for (const { name, target, cardinality } of visibility.edges(node)) {
        described.edges[name] = { node: target.name, cardinality };
      }
      meta.sets[node.set] = node.name;
      meta.nodes[node.name] = described;
    }
    return meta;
  }

  private async valuesOf(
    visibility: Visibility,
    node: GraphNode,
    field: Field,
    { headers, signal }: QueryCall,
  ) {
    if (!field.custom) return field.values && [...field.values];
    if (field.type !== 'enum' && field.type !== '[enum]') return undefined;
    const statement = enumValuesSql(
      node,
      field,
      allOf([visibility.rows(node), visibility.field(node, field)]),
    );
    const mustBeCurrent = headers[MIN_POSITION_HEADER] !== undefined;
    const rows = await this.readers.read({ mustBeCurrent }, (statements) =>
      statements.run<{ value: string }>({ ...statement, isWorthPreparing: false }, signal),
    );
    return rows.map(({ value }) => value);
  }
}

function describeField(node: GraphNode, field: Field): FieldMeta {
  return {
    type: field.type,
    filterable: isValueType(field.type),
    sortable: isSortableType(field.type),
    search: (node.base ?? node).search?.fields.find((searched) => searched.field === field)?.kind,
    ...(field.custom && { custom: true, indexValid: field.custom.indexValid }),
  };
}
