import type { Place } from '../report.ts';
import type { Conversion } from '../write/conversion.ts';
import { UNKNOWN } from './template.ts';

/** Where a link in a text leads in the converted form. Nothing if it can lead nowhere. */
export function addressOf(href: string, place: Place, { original, pages, report }: Conversion): string | undefined {
  if (href.startsWith('#') || href.includes(UNKNOWN)) return undefined;
  if (/^(https?:\/\/|mailto:|tel:)/i.test(href)) return href;
  if (href.startsWith('//')) return `https:${href}`;
  if (href.startsWith('www.')) return `https://${href}`;
  if (/^[^/?#]*:/.test(href)) {
    report.loss(place, `the link ${href} is not to a page, a mailbox or a phone. Only its words are kept.`);
    return undefined;
  }

  const isTarget = (path = ''): boolean => path.length > 1 && `/${href.replace(/[?#].*/, '')}`.endsWith(path);
  const page = pages.find(({ path, role }) => isTarget(path) && role !== 'unseen');
  if (page) return page.id;
  const aside = original.root.parts('pages').find((part) => isTarget(part.text('path')));
  if (aside) {
    const message = `the link ${href} leads to a page that is on no route. Only its words are kept.`;
    report.add(aside.has('components') ? 'loss' : 'note', place, message);
    return undefined;
  }
  report.note(place, `the link ${href} leads elsewhere on the original's site. Check it.`);
  return href;
}
