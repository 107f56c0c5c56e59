import { useId, useRef, useState, type ReactNode } from 'react';
import { Icon, type IconName } from './icon.js';
import './menu.css';

interface Props {
  label: string;
  icon?: IconName;
  /** What is chosen in it. */
  choice?: string;
  /** Drawn only while it is open. */
  children: (close: () => void) => ReactNode;
}

const WIDTH = 288;
const GAP = 6;

/** A native popover under its button: the browser closes it on Escape or a click outside, and gives the focus back. */
export function Menu({ label, icon, choice, children }: Props) {
  const id = useId();
  const [isOpen, setOpen] = useState(false);
  const button = useRef<HTMLButtonElement>(null);
  const panel = useRef<HTMLDivElement>(null);

  function place() {
    const { left, bottom } = button.current!.getBoundingClientRect();
    const room = document.documentElement.clientWidth - WIDTH - GAP;
    Object.assign(panel.current!.style, {
      width: `${WIDTH}px`,
      left: `${scrollX + Math.max(GAP, Math.min(left, room))}px`,
      top: `${scrollY + bottom + GAP}px`,
    });
  }

  const close = () => panel.current?.hidePopover();
  return (
    <div
      className="menu"
      onBlur={({ currentTarget, relatedTarget: next }) => next && !currentTarget.contains(next) && close()}
    >
      <button
        ref={button}
        type="button"
        className={choice ? 'is-set' : undefined}
        popoverTarget={id}
        onClick={place}
      >
        {icon && <Icon name={icon} />}
        <span>{choice ? `${label}: ${choice}` : label}</span>
        <Icon name="down" />
      </button>
      <div
        ref={panel}
        id={id}
        popover="auto"
        role="group"
        aria-label={label}
        onToggle={({ newState }) => setOpen(newState === 'open')}
      >
        {isOpen && children(close)}
      </div>
    </div>
  );
}
