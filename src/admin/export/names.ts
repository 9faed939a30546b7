// Names for files and sheets, made from text that anyone may have typed.

/** Separators, what Windows forbids, and what cannot be seen or turns the text around. */
const NOT_IN_FILE_NAME = /[<>:"/\\|?*\p{Cc}\p{Cs}\p{Bidi_Control}\u2028\u2029]/gu;
/** Windows takes these for devices, or for a folder's settings. */
const RESERVED_FILE_NAME = /^(?:(?:con|prn|aux|nul|conin\$|conout\$|(?:com|lpt)[\d¹²³]) *(?:\.|$)|desktop\.ini$)/i;
/** In bytes. With its folders, it leaves room in the 260 characters that Windows allows a path. */
const LONGEST_FILE_NAME = 100;
const LONGEST_SHEET_NAME = 31;

/** Gives the files of one folder names that are safe and distinct on Windows, macOS and Linux. */
export function fileNamer(taken: readonly string[] = []): (wanted: string) => string {
  const firstFree = distinctNames(taken);
  return (wanted) => {
    const [, stem = '', extension = ''] = /^(.+?)(\.[^.]{1,12})?$/su.exec(safeFileName(wanted)) ?? [];
    return firstFree((number) => {
      const ending = number + extension;
      return safeFileName(cut(stem, LONGEST_FILE_NAME - Buffer.byteLength(ending), Buffer.byteLength) + ending);
    });
  };
}

function safeFileName(text: string): string {
  const name = text
    .normalize('NFC')
    .replace(NOT_IN_FILE_NAME, '_')
    // Windows drops these at the end. At the start they hide a file, or make it an option of a command.
    .replace(/^\s+|[\s.]+$/g, '')
    .replace(/^[.-]/, '_')
    // On Windows, ANSWER~1.HTM is another name of answers.html.
    .replace(/~(?=\d)/g, '_');
  return RESERVED_FILE_NAME.test(name) ? `_${name}` : name || 'file';
}

/** Gives the sheets of one workbook names that Excel takes. It keeps "History" for itself. */
export function sheetNamer(): (wanted: string) => string {
  const firstFree = distinctNames(['History']);
  return (wanted) => {
    const name = wanted.replace(/[[\]:*?/\\\s\p{Cc}]+/gu, ' ').replace(/^[ ']+/, '');
    return firstFree((number) => {
      const start = cut(name, LONGEST_SHEET_NAME - number.length, ({ length }) => length).replace(/[ ']+$/, '');
      return (start || 'Sheet') + number;
    });
  };
}

/** Tries a name with no number, then with " (2)" and so on, until it differs from the others in more than case. */
function distinctNames(taken: readonly string[]): (nameWith: (number: string) => string) => string {
  const keyOf = (name: string): string => name.toLowerCase().toUpperCase().normalize('NFD');
  const keys = new Set(taken.map(keyOf));
  return (nameWith) => {
    let name = nameWith('');
    for (let number = 2; keys.has(keyOf(name)); number += 1) name = nameWith(` (${number})`);
    keys.add(keyOf(name));
    return name;
  };
}

/** The longest start of a text that has at most this size and splits no character. */
function cut(text: string, most: number, sizeOf: (text: string) => number): string {
  let start = '';
  for (const character of text) {
    if (sizeOf(start + character) > most) break;
    start += character;
  }
  return start;
}
