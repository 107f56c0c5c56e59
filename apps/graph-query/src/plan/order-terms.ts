import { quoted } from '#contracts';
import { errorAt } from '../request/errors.js';

const MAX_TERMS = 8;

export interface OrderTerm {
  name: string;
  descending: boolean;
  isNatural: boolean;
}

/** Parses `name [natural] [asc|desc], …`, which orders both nodes and groups. */
export function parseOrderTerms(orderBy: string, place: string): OrderTerm[] {
  const terms = orderBy.split(',').map((term) => term.trim());
  if (terms.length > MAX_TERMS) {
    throw errorAt('INVALID_ORDER_BY', place, `An ordering has a limit of ${MAX_TERMS} fields.`);
  }
  return terms.map((term) => {
    const [, name, natural, direction] = /^(\S+)(\s+natural)?(?:\s+(asc|desc))?$/i.exec(term) ?? [];
    if (!name) {
      const message = `Expected a field, perhaps natural, and perhaps asc or desc, not ${quoted(term)}.`;
      throw errorAt('INVALID_ORDER_BY', place, message);
    }
    return { name, descending: direction?.toLowerCase() === 'desc', isNatural: natural !== undefined };
  });
}

export function notNatural(name: string, place: string): Error {
  return errorAt('INVALID_ORDER_BY', place, `natural applies to text, which ${name} is not.`);
}
