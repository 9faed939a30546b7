// A wizard's own look: what the layout gets for it, and the files that it links to.

import { createHash } from 'node:crypto';
import { extname } from 'node:path';
import { type Asset, sendAsset } from '../../http/assets.ts';
import { scoped } from '../../http/scoped-styles.ts';
import { accentStylesheet } from '../../wizard/colours.ts';
import { proseHtml } from '../../wizard/prose.ts';
import { areLinks } from '../../wizard/texts.ts';
import type { Wizard } from '../../wizard/wizard.ts';
import type { WizardRequest } from '../request/form-request.ts';
import { type Anchor, wordingFor } from './page-data.ts';

export interface LookView {
  /** They come after `sequencer.css` and before the app's `theme.css`. */
  readonly stylesheets: readonly string[];
  /** In place of `sequencer.css` and those: they style only what is inside an element with the class `sequencer`. */
  readonly scopedStylesheets: readonly string[];
  readonly logo: string | undefined;
  readonly footerHtml: string | undefined;
  readonly footerLinks: readonly Anchor[];
}

export function lookView(request: WizardRequest): LookView {
  const { services, wizard, base, locale } = request;
  const { colours, scopedColours, logo, needsWordStyles } = filesOf(wizard);
  const { footer } = wizard.look ?? {};
  const addressOf = (file: LookFile | undefined): string | undefined =>
    file && `${base}/_/look/${file.version}/${file.name}`;
  const asset = services.templates.assetsUnder(base);
  const wordStyles = needsWordStyles ? asset('words.css') : undefined;
  return {
    stylesheets: [wordStyles, addressOf(colours)].filter((href) => href !== undefined),
    scopedStylesheets: [asset('scoped.css'), addressOf(scopedColours)].filter((href) => href !== undefined),
    logo: addressOf(logo) ?? wizard.look?.logo,
    footerHtml: footer && !areLinks(footer) ? proseHtml(footer, wordingFor(request, {})) : undefined,
    footerLinks: areLinks(footer) ? footer.map(({ text, href }) => ({ text: locale.text(text), href })) : [],
  };
}

export function sendLookFile({ ctx, wizard }: WizardRequest, version: string, name: string): void {
  const { colours, scopedColours, logo } = filesOf(wizard);
  const file = [colours, scopedColours, logo].find((candidate) => candidate?.name === name);
  // An SVG that is opened on its own could otherwise run scripts on this site.
  ctx.set('Content-Security-Policy', "default-src 'none'; style-src 'unsafe-inline'; img-src data:; sandbox");
  sendAsset(ctx, file, file?.version === version);
}

interface LookFile extends Asset {
  readonly version: string;
}

interface LookFiles {
  readonly colours: LookFile | undefined;
  readonly scopedColours: LookFile | undefined;
  readonly logo: LookFile | undefined;
  readonly needsWordStyles: boolean;
}

const made = new WeakMap<Wizard, LookFiles>();

function filesOf(wizard: Wizard): LookFiles {
  const files = made.get(wizard) ?? makeFiles(wizard);
  made.set(wizard, files);
  return files;
}

function makeFiles({ look = {}, logoFile, markdown, steps }: Wizard): LookFiles {
  const { accent, logo = '', footer } = look;
  const hasQuestionAsHeading = steps.some(({ fields }) => fields.some(({ isHeading }) => isHeading));
  return {
    colours: accent ? lookFile('colours.css', Buffer.from(accentStylesheet(accent))) : undefined,
    scopedColours: accent ? lookFile('scoped-colours.css', Buffer.from(scoped(accentStylesheet(accent)))) : undefined,
    logo: logoFile && lookFile(`logo${extname(logo).toLowerCase()}`, logoFile),
    needsWordStyles: Boolean(markdown || logo || footer || hasQuestionAsHeading),
  };
}

function lookFile(name: string, identity: Buffer): LookFile {
  return { name, identity, version: createHash('sha256').update(identity).digest('hex').slice(0, 10) };
}
