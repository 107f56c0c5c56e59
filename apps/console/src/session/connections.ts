// A browser opens only six connections to a server for all of its tabs, so they cannot all hold streams.
import { useSyncExternalStore } from 'react';

const KEY = 'ordna.lastUsedTab';
const TAB = crypto.getRandomValues(new Uint32Array(2)).join();

function claim(): void {
  if (!document.hidden) localStorage.setItem(KEY, TAB);
}

const EVENTS = ['focus', 'visibilitychange'];
for (const event of EVENTS) addEventListener(event, claim);
claim();

function watch(listener: () => void): () => void {
  const stop = new AbortController();
  for (const event of [...EVENTS, 'storage']) addEventListener(event, listener, stop);
  return () => stop.abort();
}

export const useIsVisible = () => useSyncExternalStore(watch, () => !document.hidden);

export const useIsLastUsed = () =>
  useSyncExternalStore(watch, () => !document.hidden && localStorage.getItem(KEY) === TAB);
