import './split-view.css';
import { useEffect, useRef, type ReactNode } from 'react';
import { changeAddress, useParameters, type Changes } from './address-bar.js';
import { Icon, IconButton } from './icon.js';
import { focusRow } from './row-list.js';

export const closeDetail = () => changeAddress({ open: null });

interface Props {
  /** Names the panel, for screen readers. */
  detailLabel: string;
  detail: (key: string) => ReactNode;
  children: ReactNode;
}

/** A list, and beside it the item that the parameter `open` names. A narrow screen shows one at a time. */
export function SplitView({ detailLabel, detail, children }: Props) {
  const { open } = useParameters();
  const panel = useRef<HTMLElement>(null);
  const lastOpen = useRef<string>(undefined);
  useEffect(() => {
    if (open) panel.current?.focus();
    else if (lastOpen.current && document.activeElement === document.body) focusRow(lastOpen.current);
    lastOpen.current = open;
  }, [open]);

  return (
    <div
      className={open ? 'split is-open' : 'split'}
      onKeyDown={({ key }) => open && key === 'Escape' && closeDetail()}
    >
      <div className="card list">{children}</div>
      {open && (
        <article key={open} ref={panel} className="card detail" tabIndex={-1} aria-label={detailLabel}>
          <IconButton icon="close" label="Close" onClick={closeDetail} />
          {detail(open)}
        </article>
      )}
    </div>
  );
}

interface PagerProps {
  summary: ReactNode;
  /** The cursors of the neighbouring pages, where there are any. */
  before?: string | null;
  after?: string | null;
  /** Further parameters that turning a page sets. */
  also?: Changes;
}

export function Pager({ summary, before, after, also }: PagerProps) {
  function turn(cursors: Changes) {
    changeAddress({ ...also, ...cursors });
    focusRow();
  }
  return (
    <header className="pager">
      <p role="status">{summary}</p>
      {(before ?? after) && (
        <nav aria-label="Pages">
          <button className="quiet" disabled={!before} onClick={() => turn({ before, after: null })}>
            <Icon name="left" /> Previous
          </button>
          <button className="quiet" disabled={!after} onClick={() => turn({ before: null, after })}>
            Next <Icon name="right" />
          </button>
        </nav>
      )}
    </header>
  );
}
