import { reachable } from '../../wizard/navigation.ts';
import type { Step } from '../../wizard/wizard.ts';
import { quote } from '../../wizard/wording.ts';
import { posted, postedText } from '../input.ts';
import type { Intake } from '../intake.ts';
import type { Refusal } from '../refusal.ts';
import { type Message, renderMessage } from '../render.ts';
import type { Visit } from '../visit.ts';
import { pageOf } from './step.ts';
import { type FormState, showForm, typedInWords } from './step-page.ts';

/** Says why a request was not carried out. Whatever was typed is in the answer, ready to send again where that can help. */
export function showRefusal(visit: Visit, { reason, status }: Refusal, step: Step | undefined, intake?: Intake): void {
  const { ctx, locale, form } = visit;
  const { say } = locale;
  if (reason === 'unavailable') ctx.set('Retry-After', '5');
  // The rest of the body is not going to be read.
  if (!ctx.req.complete) ctx.set('Connection', 'close');
  const tell = (message: Message): void => renderMessage(visit, { status, ...message });

  if (reason === 'foreign' || reason === 'large' || reason === 'unreadable') {
    tell({
      title: say('refused.title'),
      paragraphs: [say(`refused.${reason}`)],
      link: { href: visit.base, text: say('resume.start') },
    });
  } else if (reason === 'gone' || reason === 'damaged') {
    const confirm = { action: visit.href('_/restart'), text: say('restart.fresh') };
    tell({
      title: say(`${reason}.title`),
      paragraphs: [say(`${reason}.text`, { id: visit.draft.id })],
      unsaved: unsaved(visit, step),
      confirm,
    });
  } else if (ctx.method !== 'POST') {
    tell({
      title: say('unavailable.title'),
      paragraphs: [say('unavailable.text')],
      link: { href: '', text: say('retry') },
    });
  } else if (
    !showAsForm(visit, step, {
      status,
      notice: { text: say(`notice.${reason}`), urgent: true },
      problems: intake?.notKept(visit.draft, locale),
    })
  ) {
    // A confirmation or a submission that was meant for another draft must not be one click from applying to this one.
    const retry = reason !== 'token' || step !== undefined;
    const hidden = [...form].filter(([name]) => name !== '_csrf');
    tell({
      title: say(reason === 'unavailable' ? 'unavailable.title' : 'refused.title'),
      paragraphs: [say(`notice.${reason}`)],
      unsaved: unsaved(visit, step),
      confirm: retry
        ? {
            action: '',
            text: say('retry'),
            hidden,
            csrf: reason === 'unavailable' ? (form.get('_csrf') ?? '') : undefined,
          }
        : undefined,
      link: retry ? undefined : { href: visit.href(), text: say('resume.start') },
    });
  }
}

/** The step's own form again, if the visitor's draft is known and lets them at it. */
function showAsForm(visit: Visit, step: Step | undefined, state: FormState): boolean {
  const usable = ['new', 'stored'].includes(visit.standing) && visit.draft.status === 'draft';
  const stop = step && !step.handler && usable && reachable(visit.wizard, visit.route, step.id);
  const page = step && pageOf(visit, step);
  if (!stop || !page || (step.repeat && !page.entry)) return false;
  showForm(visit, stop, page, { ...state, typed: posted(visit, page).typed });
  return true;
}

function unsaved(visit: Visit, step: Step | undefined): { label: string; text: string }[] {
  if (!step) return [];
  const [typed, voice] = [postedText(visit, step), visit.voice({})];
  return step.fields
    .map((field) => ({ label: quote(field.label, voice), text: typedInWords(field, typed, voice) }))
    .filter(({ text }) => text);
}
