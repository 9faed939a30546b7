import type { Formula } from '../logic/formula.ts';
import { writeFormula } from '../logic/write-formula.ts';
import type { Page } from '../read/pages.ts';
import type { Place } from '../report.ts';
import { TextWriter } from '../words/writer.ts';
import type { Conversion } from './conversion.ts';

/** What it takes to write the parts of one page. */
export interface PageWriting {
  readonly conversion: Conversion;
  readonly place: Place;
  readonly texts: TextWriter;
  /** A condition of the original as a `when`. Nothing if there is none, or if it always holds on this page. */
  condition(name: string | undefined, place: Place): string | undefined;
}

export const toWhen = (formula: Formula): string | undefined => (formula === true ? undefined : writeFormula(formula));

export function startPage(conversion: Conversion, page: Page, when: Formula): PageWriting {
  return {
    conversion,
    place: { page: page.path },
    texts: new TextWriter(conversion, page),
    condition: (name, place) => (name ? toWhen(conversion.router.conditionOn(page, when, name, place)) : undefined),
  };
}
