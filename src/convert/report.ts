import type { Part } from './read/part.ts';

/** Where something stands in the original. With neither, it is about the whole form. */
export interface Place {
  /** The path of a page. */
  readonly page?: string;
  /** The name of a component. */
  readonly component?: string;
}

export interface Finding extends Place {
  /** A `loss` changes what is asked, accepted or sent. A `note` does not. */
  readonly kind: 'loss' | 'note' | 'renamed';
  readonly message: string;
}

/** Keys that only style a page, or set up the server that it runs on. */
const LOOK_OR_SERVER = new Set(
  `classes bold rows divider optionalText preserveLabelCasing showNoScriptWarning parallelUploads summaryDisplayMode
  columnTitles samePageTitle separatePageTitle disableChangingFromSummary checkpointDisplayValue errorLabel format
  customButtonText disableBackLink backLinkFallback backLinkText hidePanel showContinueButton continueButtonText
  sectionForEndSummaryPages sectionForExitJourneySummaryPages sectionForMultiSummaryPages showFilenamesOnSummaryPage
  phaseBanner feedback analytics fullStartPage returnTo sessionTimeout confirmationSessionTimeout toggle toggleRedirect
  unauthenticated jwtKey webhookHmacSharedKey fileUploadHmacSharedKey feeOptions payApiKey paymentReferenceFormat
  removeText referenceTitle panelText paymentSkipped showReferenceNumber disableUserFeedback`.split(/\s+/),
);

/** Collects what a conversion could not carry, or carried in another form. */
export class Report {
  readonly #findings = new Map<string, Finding>();
  readonly #leftOut = new Set<string>();

  add(kind: Finding['kind'], { page, component }: Place, message: string): void {
    const finding = { kind, page, component, message };
    this.#findings.set(JSON.stringify(finding), finding);
  }

  loss(place: Place, message: string): void {
    this.add('loss', place, message);
  }

  note(place: Place, message: string): void {
    this.add('note', place, message);
  }

  /** Names the keys of a part that nothing has read. Their values are never shown, as they may be secrets. */
  unread(place: Place, part: Part, owner = ''): void {
    for (const path of part.unread()) {
      const keys = path.split('.');
      const harmless = keys[0] === 'metadata' ? 'metadata' : keys.find((key) => LOOK_OR_SERVER.has(key));
      if (harmless) this.#leftOut.add(harmless);
      else this.loss(place, `"${path}"${owner && ` of ${owner}`} has no counterpart, and is left out.`);
    }
  }

  get findings(): Finding[] {
    const keys = [...this.#leftOut].sort().join(', ');
    const message = `These keys style the original or set up its server, and are left out: ${keys}.`;
    return [...(keys ? [{ kind: 'note' as const, message }] : []), ...this.#findings.values()];
  }
}

/** A finding on one line, as in `/start, email: loss: …`. */
export function describeFinding({ kind, page, component, message }: Finding): string {
  return [[page, component].filter(Boolean).join(', '), kind, message].filter(Boolean).join(': ');
}
