export const PAGE_STYLE = `
:root {
  color-scheme: light dark;
  --page: light-dark(#f4f5f7, #101317);
  --card: light-dark(#fff, #1a1e24);
  --text: light-dark(#16191d, #e9ecef);
  --quiet: light-dark(#545c66, #a3acb7);
  --line: light-dark(#dcdfe4, #2f3640);
  --field: light-dark(#7d8590, #737d89);
  --accent: light-dark(#1f55c9, #8db4ff);
  --fault: light-dark(#a3201a, #ffb3ad);
}
* { box-sizing: border-box; }
body {
  display: grid; place-items: center; min-height: 100vh; margin: 0; padding: 1rem;
  background: var(--page); color: var(--text); font: 1rem/1.5 system-ui, sans-serif;
}
main {
  width: min(100%, 26rem); padding: 2rem; overflow-wrap: anywhere;
  background: var(--card); border: 1px solid var(--line); border-radius: 0.75rem;
}
h1 { margin: 0; font-size: 1.5rem; line-height: 1.25; }
p { margin: 0.375rem 0 0; color: var(--quiet); }
strong { color: var(--text); }
.brand { margin: 0 0 1.25rem; color: var(--accent); font-weight: 700; letter-spacing: 0.02em; }
.hint, .grants { font-size: 0.875rem; }
.grants { margin-top: 1.25rem; }
.grants ul { display: flex; flex-wrap: wrap; gap: 0.375rem; margin: 0.5rem 0 0; padding: 0; list-style: none; }
code { padding: 0.125rem 0.375rem; background: var(--page); border-radius: 0.25rem; }
[role='alert'] {
  margin-top: 1.25rem; padding: 0.625rem 0.75rem; color: var(--fault);
  border: 1px solid; border-inline-start-width: 4px; border-radius: 0.375rem;
}
label { display: block; margin: 1rem 0 0.25rem; font-weight: 600; font-size: 0.9375rem; }
input, button { width: 100%; min-height: 2.75rem; padding: 0 0.75rem; font: inherit; border-radius: 0.375rem; }
input { background: transparent; color: inherit; border: 1px solid var(--field); }
button {
  margin-top: 1.25rem; background: var(--accent); color: var(--card);
  border: 1px solid transparent; font-weight: 600; cursor: pointer;
}
button.other { margin-top: 0.75rem; background: transparent; color: var(--text); border-color: var(--field); }
img { display: block; margin: 1rem auto; border-radius: 0.375rem; }
.codes { display: grid; gap: 0.375rem; justify-content: center; margin: 1.25rem 0; padding: 0; list-style: none; }
button:hover { filter: brightness(1.1); }
a { color: var(--accent); }
.cancel { margin-top: 1rem; text-align: center; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 2px; }
`;
