/** Something in an order that comes and goes, such as a line or a tag. The order itself has the id ''. */
export interface Part {
  id: string;
  noun: string;
}

export const ORDER: Part = { id: '', noun: 'order' };

/** A value of a part before and after. The field '' stands for the part itself, and its value for the part's name. */
export interface Change {
  part: Part;
  field: string;
  before: string | undefined;
  after: string | undefined;
}

type Value = Omit<Change, 'before' | 'after'> & { text: string };

export const keyOf = ({ noun, id }: Part) => `${noun} ${id}`;

/** One change for each value, from its first state to its last. */
export function netChanges(changes: Change[]): Change[] {
  return [...Map.groupBy(changes, ({ part, field }) => JSON.stringify([keyOf(part), field])).values()]
    .map((own) => ({ ...own[0]!, after: own.at(-1)!.after }))
    .filter(({ before, after }) => before !== after);
}

export const undoing = (changes: Change[]) =>
  netChanges(changes).map((change) => ({ ...change, before: change.after, after: change.before }));

/** What the viewer knows of an order, as texts. It remembers how they have changed. */
export class OrderPicture {
  /** By part, and then by field. */
  private readonly values = new Map<string, Map<string, Value>>();
  private readonly names = new Map<string, string>();
  /** Since they were last taken. */
  readonly changes: Change[] = [];

  set(part: Part, field: string, text: string | undefined): void {
    const own = this.valuesOf(part);
    this.changes.push({ part, field, before: own.get(field)?.text, after: text });
    if (text === undefined) own.delete(field);
    else own.set(field, { part, field, text });
    if (field === '' && text) this.names.set(keyOf(part), text);
  }

  /** The part need not be known, as when its id is hidden. */
  remove(part: Part): void {
    const own = this.valuesOf(part);
    if (!own.has('')) own.set('', { part, field: '', text: '' });
    for (const field of [...own.keys()]) this.set(part, field, undefined);
  }

  /** Also for a part that has been removed. */
  nameOf(part: Part): string | undefined {
    return this.names.get(keyOf(part));
  }

  /** What has changed since the last call. */
  takeChanges(): Change[] {
    return netChanges(this.changes.splice(0));
  }

  /** Takes on the values of a later picture. */
  become(later: OrderPicture): void {
    for (const { part, field } of this.all()) this.set(part, field, undefined);
    for (const { part, field, text } of later.all()) this.set(part, field, text);
  }

  private all(): Value[] {
    return [...this.values.values()].flatMap((own) => [...own.values()]);
  }

  private valuesOf(part: Part): Map<string, Value> {
    const key = keyOf(part);
    if (!this.values.has(key)) this.values.set(key, new Map());
    return this.values.get(key)!;
  }
}
