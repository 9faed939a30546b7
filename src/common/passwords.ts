// Keeps the password in an address out of a message that quotes what someone wrote.

/** After a colon that starts no port, anything may follow: people write passwords without percent-encoding them. */
const USER_AND_PASSWORD = /[^\s/:@]*:(?!\d+[/\s"'])(?:(?!:\/\/)[^\n@])*(?:@[^\s/]*)?/;
/** A token often stands where the user would. */
const USER_ALONE = /[^\s/]+/;
const CREDENTIALS = new RegExp(`(?<=://)(?:${USER_AND_PASSWORD.source}|${USER_ALONE.source})(?=@)`, 'g');
const QUOTED_ADDRESS = /(?<=:\/\/)[^\n"]+(?=")/g;
const MASK = '***';

/** Turns `https://ada:secret@example.com` into `https://***@example.com`. */
export function hidePasswords(message: string): string {
  const found = message.match(CREDENTIALS) ?? [];
  // A message may also quote the start of an address, up to where YAML cut it.
  const isCutShort = (start: string): boolean => found.some((credentials) => credentials.startsWith(start));
  return message.replace(CREDENTIALS, MASK).replace(QUOTED_ADDRESS, (start) => (isCutShort(start) ? MASK : start));
}
