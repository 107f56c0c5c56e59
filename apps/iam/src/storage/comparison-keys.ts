/** Text as it is compared, searched and sorted. PostgreSQL's `lower` would depend on the server's locale. */
export function foldText(text: string): string {
  return text.normalize('NFKC').toLowerCase().replaceAll('ς', 'σ');
}

export function emailKey(email: string): string {
  return foldText(email.trim());
}

export function phoneKey(phone: string): string {
  return phone.replace(/[^\d+]/g, '');
}
