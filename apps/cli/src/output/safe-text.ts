// Control characters, line separators, and the marks that reverse the direction of text.
const UNSAFE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;
const SHORT_ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

const unicodeEscape = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** Escapes control characters, so that a terminal prints the text on one line and executes nothing. */
export function safeLine(text: string): string {
  return text.replace(UNSAFE, (character) => SHORT_ESCAPES[character] ?? unicodeEscape(character));
}

/** Like `safeLine`, but keeps line breaks. JSON keeps its meaning, since the escapes are valid JSON. */
export function safeText(text: string): string {
  return text.split('\n').map(safeLine).join('\n');
}
