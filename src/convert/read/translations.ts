import { isRecord, recordOr } from '../../common/mistakes.ts';

const recordsIn = (list: unknown): Record<string, unknown>[] => (Array.isArray(list) ? list.filter(isRecord) : []);

/** Moves DEFRA's `metadata.translations` to where XGovFormBuilder has them: `title: { en: …, cy: … }`. */
export function foldTranslations(form: Record<string, unknown>): void {
  const metadata = recordOr(form.metadata);
  const pages = recordsIn(form.pages);
  const owners = {
    pages,
    components: pages.flatMap(({ components }) => recordsIn(components)),
    sections: recordsIn(form.sections),
    listItems: recordsIn(form.lists).flatMap(({ items }) => recordsIn(items)),
  };
  for (const [language, translations] of Object.entries(recordOr(metadata.translations))) {
    for (const [kind, ofKind] of Object.entries(owners)) {
      const byId = recordOr(recordOr(translations)[kind]);
      for (const owner of ofKind) translate(owner, language, recordOr(byId[String(owner.id)]));
    }
  }
  delete metadata.translations;
}

function translate(owner: Record<string, unknown>, language: string, texts: Record<string, unknown>): void {
  for (const [key, text] of Object.entries(texts)) {
    const given = Object.hasOwn(owner, key) && owner[key];
    // The hint of an option is an object around its text.
    if (isRecord(given) && 'text' in given) translate(given, language, { text });
    else if (given) owner[key] = { ...(isRecord(given) ? given : { en: given }), [language]: text };
  }
}
