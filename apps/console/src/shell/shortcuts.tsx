import { useEffect, useEffectEvent, useRef } from 'react';
import { useLocation } from 'wouter';
import { Dialog, useDialog } from '../ui/dialog.js';
import { IconButton } from '../ui/icon.js';
import { focusSearchBox } from '../ui/search-box.js';
import type { Destination } from './destinations.js';

interface Props {
  destinations: Destination[];
}

type Shortcut = [keys: string[], effect: string];

const ON_EVERY_PAGE: Shortcut[] = [
  [['/'], 'Go to the search box'],
  [['↓', '↑'], 'Move through a list'],
  [['Enter'], 'Open the row'],
  [['Esc'], 'Close a panel or a dialog; leave a text box'],
  [['Ctrl', 'Enter'], 'Run the query'],
  [['?'], 'Show this list'],
];

/** Listens for the shortcuts, and is the button that lists them. */
export function Shortcuts({ destinations }: Props) {
  const show = useDialog();
  const showHelp = () => show(<Help destinations={destinations} />);
  const [, navigate] = useLocation();
  const previousKey = useRef('');

  const onKeyDown = useEffectEvent((event: KeyboardEvent) => {
    const { key, target, ctrlKey, metaKey, altKey } = event;
    const isTaken =
      target instanceof Element && target.closest('input, textarea, select, dialog, :popover-open');
    if (isTaken || ctrlKey || metaKey || altKey) return;
    const destination = previousKey.current === 'g' && destinations.find(({ shortcut }) => shortcut === key);
    previousKey.current = key;

    if (destination) navigate(destination.path);
    else if (key === '?') showHelp();
    else if (key !== '/') return;
    else if (!focusSearchBox()) navigate('/');
    event.preventDefault();
  });
  useEffect(() => {
    const listener = (event: KeyboardEvent) => onKeyDown(event);
    addEventListener('keydown', listener);
    return () => removeEventListener('keydown', listener);
  }, []);

  return <IconButton icon="keyboard" label="Keyboard shortcuts" onClick={showHelp} />;
}

function Help({ destinations }: Props) {
  const show = useDialog();
  const jumps = destinations.map(({ shortcut, title }): Shortcut => [['g', shortcut], `Go to ${title}`]);
  return (
    <Dialog title="Keyboard shortcuts">
      <div className="form">
        <dl className="shortcuts">
          {[...ON_EVERY_PAGE, ...jumps].map(([keys, effect]) => (
            <div key={effect}>
              <dt>{effect}</dt>
              <dd>
                {keys.map((key) => (
                  <kbd key={key}>{key}</kbd>
                ))}
              </dd>
            </div>
          ))}
        </dl>
        <footer>
          <button onClick={() => show()}>Close</button>
        </footer>
      </div>
    </Dialog>
  );
}
