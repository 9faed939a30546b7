// What templates get. Apps copy and change templates, so every name here is a promise.

import type { Text } from '../../common/locale.ts';
import type { Answers } from '../../fields/value.ts';
import { proseHtml, proseParagraphs } from '../../wizard/prose.ts';
import type { Wording } from '../../wizard/wording.ts';
import type { WizardRequest } from '../request/form-request.ts';

export interface Anchor {
  readonly href: string;
  readonly text: string;
}

export interface Notice {
  readonly text: string;
  readonly urgent?: boolean;
  readonly link?: Anchor;
}

/** One line of an error summary. `href` leads to the input or the page at fault. */
export interface ErrorLine {
  readonly text: string;
  readonly href?: string;
}

/** What every page may have. */
export interface PageData {
  readonly title: string;
  readonly paragraphs?: readonly string[];
  /** The same text as HTML, if it is Markdown. */
  readonly textHtml?: string;
  readonly errors?: readonly ErrorLine[];
  readonly notices?: readonly Notice[];
  readonly progress?: { readonly number: number; readonly total: number };
  /** Whether the page is part of filling in the form, and so offers to start again. */
  readonly inFlow?: boolean;
  /** The page's own address, if that is not the request's. */
  readonly address?: string;
}

/** A page that only tells something, and perhaps asks for a confirmation. */
export interface Message extends PageData {
  /** What was typed and could not be saved. */
  readonly unsaved?: readonly { label: string; text: string }[];
  readonly confirm?: {
    action: string;
    text: string;
    danger?: boolean;
    csrf?: string;
    hidden?: readonly (readonly [string, string])[];
  };
  readonly link?: Anchor;
}

export function wordingFor({ wizard, locale }: WizardRequest, answers: Answers): Wording {
  return { wizard, locale, answers, isolates: true };
}

/** The author's text at the top of a page. */
export function pageText(text: Text | undefined, wording: Wording): Pick<PageData, 'paragraphs' | 'textHtml'> {
  if (!text) return { paragraphs: [] };
  return {
    paragraphs: proseParagraphs(text, wording),
    textHtml: wording.wizard.markdown ? proseHtml(text, wording) : undefined,
  };
}
