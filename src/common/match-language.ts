// Matches the languages that a browser asks for with those on offer, by what the tags mean and not by their letters.

/** Browsers and authors name Norwegian in three ways, and its readers read all three. */
const NORWEGIAN = ['no', 'nb', 'nn'];
/** The variety that most countries follow, where that is not the one that the bare tag stands for. */
const WIDER_STANDARD: Readonly<Record<string, string>> = { en: 'GB', es: '419', pt: 'PT' };

interface Tag {
  readonly text: string;
  readonly given: Intl.Locale;
  /** With its likely script and region: `zh-TW` is `zh-Hant-TW`. */
  readonly full: Intl.Locale;
}

function parse(text: string): Tag[] {
  try {
    const given = new Intl.Locale(text.replaceAll('_', '-'));
    return [{ text, given, full: given.maximize() }];
  } catch {
    return [];
  }
}

function isSameLanguage({ full: a }: Tag, { full: b }: Tag): boolean {
  return a.language === b.language || (NORWEGIAN.includes(a.language) && NORWEGIAN.includes(b.language));
}

/** Each likeness outweighs all those after it. */
function closeness(wanted: Tag, offer: Tag): number {
  const { language, region } = wanted.full;
  const isAbroad = region !== new Intl.Locale(language).maximize().region;
  const likenesses = [
    offer.given.baseName === wanted.given.baseName,
    (offer.full.language === 'nn') === (language === 'nn'),
    offer.full.region === region,
    isAbroad && offer.full.region === WIDER_STANDARD[language],
    offer.given.region === undefined,
  ];
  return likenesses.reduce((score, alike) => score * 2 + Number(alike), 0);
}

/** `wanted` is in order of preference. A language in another script comes after every one in its own. */
export function matchLanguage(wanted: readonly string[], offered: readonly string[]): string | undefined {
  const [wishes, offers] = [wanted.flatMap(parse), offered.flatMap(parse)];
  for (const anyScript of [false, true]) {
    for (const wish of wishes) {
      const [best] = offers
        .filter((offer) => isSameLanguage(wish, offer) && (anyScript || offer.full.script === wish.full.script))
        .sort((a, b) => closeness(wish, b) - closeness(wish, a));
      if (best) return best.text;
    }
  }
  return undefined;
}
