import { isUtf8 } from 'node:buffer';
import { SequencerError } from './errors.ts';

/** A file that cannot be read as text. */
export class EncodingError extends SequencerError {
  readonly line: number;

  constructor(message: string, line = 1) {
    super(message);
    this.line = line;
  }
}

const XML_DECLARATION = /^\s*<\?xml[^>]*?encoding\s*=\s*["']([^"']+)["']/;
/** Bytes 0x80 to 0x9F. Some Node 20 releases decode them as control characters. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** The text of a file in the encoding that it marks or declares, else UTF-8. It never guesses a code page. */
export function decode(file: Buffer): string {
  const encoding = markedEncoding(file) ?? declaredEncoding(file) ?? 'utf-8';
  if (encoding === 'utf-8') return decodeUtf8(file);
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    const text = decoder.decode(file);
    if (decoder.encoding !== 'windows-1252') return text;
    return text.replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252.charAt(character.charCodeAt(0) - 0x80));
  } catch {
    throw new EncodingError(`the file cannot be read as ${encoding}. Save it as UTF-8.`);
  }
}

function markedEncoding([first, second, third, fourth]: Buffer): string | undefined {
  if (first === 0xef && second === 0xbb && third === 0xbf) return 'utf-8';
  if (first === 0xff && second === 0xfe) return third === 0 && fourth === 0 ? 'utf-32' : 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  if (first && second === 0) return 'utf-16le';
  if (first === 0 && second) return 'utf-16be';
  return undefined;
}

function declaredEncoding(file: Buffer): string | undefined {
  const declared = XML_DECLARATION.exec(file.toString('latin1', 0, 120))?.[1]?.toLowerCase();
  // A declaration that is legible byte by byte is not in UTF-16, whatever it says: .NET writes such files.
  return declared?.startsWith('utf') ? 'utf-8' : declared;
}

function decodeUtf8(file: Buffer): string {
  const text = file.toString();
  if (isUtf8(file)) return text.startsWith('\ufeff') ? text.slice(1) : text;
  const line = text.slice(0, text.indexOf('\ufffd')).split('\n').length;
  throw new EncodingError('the file is not valid UTF-8 here, and names no other encoding. Save it as UTF-8.', line);
}
