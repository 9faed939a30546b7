import { answersOf, type Delivery, type Draft, uploadsOf, valuesOf } from '../draft/draft.ts';
import { applyRenames } from '../draft/rename.ts';
import { stepOf } from '../draft/summary.ts';
import { noteRoute } from '../draft/transitions.ts';
import { toXml } from '../draft/write-xml.ts';
import { type Answers, plainText, type Upload } from '../fields/value.ts';
import { recordOf } from '../wizard/presentation.ts';
import { walk } from '../wizard/route.ts';
import type { Wizard } from '../wizard/wizard.ts';
import { quote } from '../wizard/wording.ts';
import type { DraftInfo, Opened } from './info.ts';
import { MASK, markSensitive, withoutSensitive } from './mask.ts';
import { textOf } from './salvage.ts';

export interface AnswerSection {
  readonly title: string;
  readonly rows: readonly { readonly name: string; readonly label: string; readonly text: string }[];
}

/** Everything about one draft. Given the definition, it has titles and labels, and the route as it is today. */
export interface DraftDetail extends DraftInfo {
  readonly route: readonly {
    readonly id: string;
    readonly title: string;
    readonly state: 'done' | 'current' | 'ahead';
  }[];
  /** The answers that count. */
  readonly answers: Answers;
  /** Stored values that count nowhere, such as those of an abandoned branch. */
  readonly offRoute: Answers;
  /** The same two in words, and what was typed but not submitted. */
  readonly sections: Readonly<Record<'answers' | 'offRoute' | 'unfinished', readonly AnswerSection[]>>;
  readonly uploads: readonly Upload[];
  readonly deliveries: readonly Delivery[];
  /** Whether sensitive answers have been masked, here and in `xml`. */
  readonly masked: boolean;
  readonly xml: string;
}

/** An open draft as today's definition sees it. */
export function upToDate(stored: Draft, wizard: Wizard | undefined): Draft {
  if (!wizard || stored.status === 'completed') return stored;
  const draft = applyRenames(stored, wizard);
  try {
    const route = walk(wizard, draft);
    return { ...noteRoute(draft, wizard, route), values: new Map([...draft.values, ...Object.entries(route.answers)]) };
  } catch {
    // The author's code fails on this draft, which is just when an admin needs to see it.
    return stored;
  }
}

/** `marked` names the sensitive fields that the document itself may not know of. */
export function detailOf(
  { stored, draft: asStored, info }: Opened,
  wizard: Wizard | undefined,
  marked: readonly string[],
  reveal: boolean,
): DraftDetail {
  const raw = textOf(stored.document);
  if (!asStored) {
    // Nothing can be picked out of a damaged document, so it is all or nothing. The part that named its sensitive
    // fields may be the part that is lost, so only a definition can tell that there are none.
    const mayHoldSensitive = !wizard || marked.length > 0 || raw.includes('<sensitive');
    const masked = mayHoldSensitive && !reveal;
    const sections = { answers: [], offRoute: [], unfinished: [] };
    return {
      ...info,
      route: [],
      answers: {},
      offRoute: {},
      sections,
      uploads: [],
      deliveries: [],
      masked,
      xml: masked ? '' : raw,
    };
  }
  const mask = (draft: Draft): Draft => (reveal ? draft : withoutSensitive(markSensitive(draft, marked), MASK));
  const [draft, forXml] = [mask(upToDate(asStored, wizard)), mask(asStored)];
  const answers = answersOf(draft);
  const offRoute = valuesOf(draft, (name) => draft.unused.has(name));
  const titleOf = (id: string): string => {
    const step = wizard?.steps.find((candidate) => candidate.id === id);
    return wizard && step ? quote(step.title, { wizard, locale: wizard.locales[0], answers }) : id;
  };
  return {
    ...info,
    step: stepOf(draft),
    route: draft.sequence.map((id, index) => ({
      id,
      title: titleOf(id),
      state: index + 1 === draft.current ? 'current' : draft.submitted.has(id) ? 'done' : 'ahead',
    })),
    answers,
    offRoute,
    sections: {
      answers: sectionsOf(answers, wizard),
      offRoute: sectionsOf(offRoute, wizard),
      unfinished: [...draft.unfinished].flatMap(([page, { typed }]) =>
        byName(typed, titleOf(page.replace(/\/.*/, ''))),
      ),
    },
    uploads: uploadsOf(draft),
    deliveries: draft.deliveries,
    masked: forXml !== asStored,
    xml: forXml === asStored ? raw : toXml(forXml).toString(),
  };
}

function byName(values: Answers, title: string): AnswerSection[] {
  const rows = Object.entries(values).map(([name, value]) => ({ name, label: name, text: plainText(value) }));
  return rows.length > 0 ? [{ title, rows }] : [];
}

function sectionsOf(answers: Answers, wizard: Wizard | undefined): AnswerSection[] {
  if (!wizard) return byName(answers, '');
  const sections = recordOf({ wizard, locale: wizard.locales[0], answers });
  return sections.map(({ title, rows }) => ({
    title,
    rows: rows.map(({ name, label, text }) => ({ name, label, text })),
  }));
}
