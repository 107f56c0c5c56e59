import { recordAudit } from '#audit';
import type { Author } from '#contracts';
import { Database } from '#database';
import { Injectable } from '@nestjs/common';
import { nodeMembersOf, type MemberPlan, type NavigationPlan } from './plan/plan.js';

const MAX_LISTED_FIELDS = 200;

/** Records who took data away in bulk. An export that cannot be recorded is not served. */
@Injectable()
export class ExportAudit {
  constructor(private readonly database: Database) {}

  /** The filter and the phrase are left out, since they may name a customer. */
  record(author: Author, roots: readonly NavigationPlan[], format: 'csv' | 'json' | 'feed'): Promise<void> {
    const deeds = roots.map((root) => ({
      action: 'export',
      resource: `graph/${root.node.name}`,
      details: {
        format,
        fields: [...new Set(nodeMembersOf(root).flatMap(fieldsOf))].slice(0, MAX_LISTED_FIELDS),
      },
    }));
    return this.database.transaction((sql) => recordAudit(sql, author, deeds));
  }
}

/** By the model's names, since an alias could pass an address off as something else. */
function fieldsOf(member: MemberPlan): string[] {
  switch (member.kind) {
    case 'field':
      return [member.field.name];
    case 'dynamicValue':
    case 'dynamicSubset':
      return ['dynamic'];
    case 'object':
      return member.members.flatMap(fieldsOf);
    case 'navigation':
      return nodeMembersOf(member)
        .flatMap(fieldsOf)
        .map((name) => `${member.edge!.name}.${name}`);
    default:
      return [];
  }
}
