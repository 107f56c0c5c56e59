import { domainToASCII, domainToUnicode } from 'node:url';

/**
 * The ways to write one address, apart from case. Browsers send an international domain as punycode, and some systems
 * store an accent apart from its letter.
 */
export function emailSpellings(address: string): string[] {
  const at = address.lastIndexOf('@') + 1;
  const [mailbox, domain] = [address.slice(0, at), address.slice(at)];
  const isInternational = /[^ -~]|xn--/i.test(domain);
  const domains = isInternational ? [domain, domainToASCII(domain), domainToUnicode(domain)] : [domain];
  const forms = (text: string) => [text, text.normalize('NFC'), text.normalize('NFD')];
  const endings = domains.filter(Boolean).flatMap(forms);
  return [...new Set(forms(mailbox).flatMap((start) => endings.map((ending) => start + ending)))];
}
