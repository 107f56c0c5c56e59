const LOGO = encodeURIComponent(
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32"><rect width="32" height="32" rx="8" fill="#0f6b5c"/>' +
    '<path d="M9 10h14M9 16h9M9 22h4" stroke="#fff" stroke-width="3" stroke-linecap="round"/>' +
    '<circle cx="21.5" cy="22" r="2.5" fill="#ffd666"/></svg>',
);

/** It matches the console's sign-in page. The font is the console's, at a path relative to `/oauth/sign-in/ID`. */
export const PAGE_STYLE = `
@font-face {
  font-family: 'Inter Variable'; font-weight: 100 900; font-display: swap;
  src: url('../../console/assets/inter-latin-wght-normal.woff2');
}
:root {
  color-scheme: light dark;
  --page: light-dark(#f5f5f2, #111413);
  --surface: light-dark(#fff, #191d1c);
  --sunken: light-dark(#f2f3f0, #232826);
  --line: light-dark(#e4e5e0, #2b312f);
  --line-strong: light-dark(#c9ccc5, #444c49);
  --text: light-dark(#1b211f, #e7ebe9);
  --muted: light-dark(#5d6662, #9ca7a2);
  --accent: light-dark(#0f6b5c, #5cd0b8);
  --on-accent: light-dark(#fff, #06211b);
  --bad: light-dark(#b42318, #fb9a90);
  --bad-soft: light-dark(#fdecea, #3b1d1a);
}
* { box-sizing: border-box; }
body {
  display: grid; place-items: center; min-height: 100dvh; margin: 0; padding: 1rem;
  background: var(--page); color: var(--text); font: 0.875rem/1.5 'Inter Variable', system-ui, sans-serif;
}
main {
  width: min(100%, 24rem); padding: 2rem; overflow-wrap: anywhere;
  background: var(--surface); border: 1px solid var(--line); border-radius: 10px;
}
h1 { margin: 0; font-size: 1.25rem; font-weight: 600; }
p { margin: 0.375rem 0 0; color: var(--muted); }
strong { color: var(--text); font-weight: 600; }
.brand { width: 40px; height: 40px; margin-bottom: 1rem; background: url("data:image/svg+xml,${LOGO}"); }
.hint, .grants { font-size: 0.8125rem; }
.grants { margin-top: 1rem; }
.grants ul { display: flex; flex-wrap: wrap; gap: 0.25rem; margin: 0.5rem 0 0; padding: 0; list-style: none; }
code { padding: 0.05rem 0.4rem; background: var(--sunken); border-radius: 4px; font: 0.8125rem ui-monospace, Menlo, Consolas, monospace; }
[role='alert'] { margin-top: 1rem; padding: 0.55rem 0.75rem; background: var(--bad-soft); color: var(--bad); border-radius: 7px; }
label { display: block; margin: 1rem 0 0.3rem; font-weight: 500; }
input, button {
  width: 100%; min-height: 2.125rem; padding: 0.3rem 0.7rem; font: inherit;
  background: var(--surface); color: inherit; border: 1px solid var(--line-strong); border-radius: 7px;
}
button { min-height: 2.375rem; margin-top: 1rem; font-weight: 500; cursor: pointer; }
button:not(.other) { background: var(--accent); color: var(--on-accent); border-color: transparent; }
img { display: block; margin: 1rem auto; border-radius: 7px; }
.codes { display: grid; gap: 0.375rem; justify-content: center; margin: 1.25rem 0; padding: 0; list-style: none; }
button:hover { filter: brightness(1.1); }
a { color: var(--accent); }
.cancel { margin-top: 1rem; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 1px; }
input:focus-visible { outline-offset: -1px; }
`;
