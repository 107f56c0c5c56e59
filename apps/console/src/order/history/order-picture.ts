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

const keyOf = ({ part, field }: Pick<Change, 'part' | 'field'>) =>
  JSON.stringify([part.noun, part.id, field]);

/** One change for each value, from its first state to its last. */
export function netChanges(changes: Change[]): Change[] {
  return [...Map.groupBy(changes, keyOf).values()]
    .map((own) => ({ ...own[0]!, after: own.at(-1)!.after }))
    .filter(({ before, after }) => before !== after);
}

export const undoing = (changes: Change[]) =>
  netChanges(changes).map((change) => ({ ...change, before: change.after, after: change.before }));

/** What the viewer knows of an order, as texts. It remembers how they have changed. */
export class OrderPicture {
  private readonly values = new Map<string, Value>();
  private readonly names = new Map<string, string>();
  /** Since they were last taken. */
  readonly changes: Change[] = [];

  set(part: Part, field: string, text: string | undefined): void {
    const key = keyOf({ part, field });
    this.changes.push({ part, field, before: this.values.get(key)?.text, after: text });
    if (text === undefined) this.values.delete(key);
    else this.values.set(key, { part, field, text });
    if (field === '' && text) this.names.set(key, text);
  }

  /** The part need not be known, as when its id is hidden. */
  remove(part: Part): void {
    if (!this.values.has(keyOf({ part, field: '' })))
      this.changes.push({ part, field: '', before: '', after: undefined });
    this.set(part, '', undefined);
  }

  /** Also for a part that has been removed. */
  nameOf(part: Part): string | undefined {
    return this.names.get(keyOf({ part, field: '' }));
  }

  /** What has changed since the last call. */
  takeChanges(): Change[] {
    return netChanges(this.changes.splice(0));
  }

  /** Takes on the values of a later picture. */
  become(later: OrderPicture): void {
    for (const [key, { part, field }] of [...this.values])
      if (!later.values.has(key)) this.set(part, field, undefined);
    for (const { part, field, text } of later.values.values()) this.set(part, field, text);
  }
}
