import './entry-screen.css';
import type { ReactNode } from 'react';
import logo from '../ui/logo.svg';
import { useTitle } from '../ui/page.js';

/** The frame of the screens that come before the console itself. */
export function EntryScreen({ title, children }: { title: string; children: ReactNode }) {
  useTitle(title);
  return (
    <main className="entry-screen">
      <div className="card">
        <img src={logo} alt="" width={40} height={40} />
        <h1>{title}</h1>
        {children}
      </div>
    </main>
  );
}
