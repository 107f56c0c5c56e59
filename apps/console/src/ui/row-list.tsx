import { useEffect, useLayoutEffect, useRef, type KeyboardEvent, type ReactNode } from 'react';
import { Link } from 'wouter';
import { linkWith, useParameters, type Changes } from './address-bar.js';

interface Props<Item> {
  label: string;
  items: Item[];
  /** The value of the URL parameter `open` for an item. Without one, its row is not a link. */
  keyOf: (item: Item) => string | undefined;
  /** Further parameters that a row's link sets. */
  also?: Changes;
  /** True while newer items are loading. */
  isStale: boolean;
  children: (item: Item) => ReactNode;
}

/** The whole list is one tab stop, and the arrow keys move between its rows. */
export function RowList<Item>({ label, items, keyOf, also, isStale, children }: Props<Item>) {
  const { open, ...listed } = useParameters();
  const openAt = open ? items.findIndex((item) => keyOf(item) === open) : -1;
  const list = useRef<HTMLUListElement>(null);
  const keys = items.map(keyOf);
  const listKey = JSON.stringify({ ...listed, ...also });
  useEffect(() => void list.current?.scrollTo(0, 0), [listKey]);

  // The focus follows its row when others arrive, and stays in place when that row goes.
  const focusedAt = [...(list.current?.children ?? [])].findIndex((row) =>
    row.contains(document.activeElement),
  );
  useLayoutEffect(() => {
    if (focusedAt < 0 || document.activeElement !== document.body) return;
    const rows = list.current!.querySelectorAll<HTMLElement>('.row');
    (rows[focusedAt] ?? rows[0])?.focus();
  });

  return (
    <ul ref={list} className="rows" aria-label={label} aria-busy={isStale} onKeyDown={moveFocus}>
      {items.map((item, at) => {
        const key = keys[at];
        const row = {
          className: 'row',
          tabIndex: at === Math.max(openAt, 0) ? 0 : -1,
          children: children(item),
        };

        return (
          <li key={key ?? at}>
            {key ? (
              <Link
                {...row}
                data-key={key}
                href={linkWith({ ...also, open: key })}
                aria-current={at === openAt}
              />
            ) : (
              <div {...row} />
            )}
          </li>
        );
      })}
    </ul>
  );
}

/** Focuses the row with this key, or else the first. */
export function focusRow(key?: string): void {
  const rows = [...document.querySelectorAll<HTMLElement>('.row')];
  (rows.find(({ dataset }) => dataset.key === key) ?? rows[0])?.focus();
}

function moveFocus(event: KeyboardEvent<HTMLElement>): void {
  const rows = [...event.currentTarget.querySelectorAll<HTMLElement>('.row')];
  const at = rows.indexOf(event.target as HTMLElement);
  const next = { ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: rows.length - 1 }[event.key];
  if (next === undefined) return;
  event.preventDefault();
  (next < 0 ? document.querySelector<HTMLElement>('.search-box input') : rows[next])?.focus();
}
