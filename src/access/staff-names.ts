/** Names are typed at sign-in, where case and spacing must not matter. */
export function plainName(name: string): string {
  return name.normalize('NFKC').toLowerCase().replace(/\s+/g, ' ').trim();
}
