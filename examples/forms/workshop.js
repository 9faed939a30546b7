// A wizard in code: a step with its own page, computed options, a validator, two languages and onComplete.
import { defineWizard } from 'koa-sequencer';

const SESSIONS = { Bread: ['Saturday', 'Sunday'], Pottery: ['Sunday'] };
const SEATS = ['A1', 'A2', 'A3', 'B1', 'B2', 'B3'];

function seatPage(ctx, draft) {
  const seat = draft.form.get('seat');
  if (SEATS.includes(seat)) {
    draft.set('seat', seat);
    return draft.next();
  }
  const buttons = SEATS.map(
    (name) => `<button name="seat" value="${name}">${name}${name === draft.get('seat') ? ' (yours)' : ''}</button>`,
  );
  ctx.type = 'html';
  ctx.body = `<!doctype html>
    <html lang="en">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>Pick a seat</title>
    <main>
      <h1>Pick a seat</h1>
      <form method="post" action="${draft.action}">
        <input type="hidden" name="_csrf" value="${draft.csrf}">
        ${buttons.join(' ')}
      </form>
      <p><a href="${draft.back}">Back</a></p>
    </main>`;
}

export default defineWizard({
  name: 'workshop',
  title: { en: 'Book a workshop', de: 'Einen Kurs buchen' },
  steps: [
    {
      id: 'course',
      title: { en: 'What would you like to learn?', de: 'Was möchten Sie lernen?' },
      fields: {
        course: {
          type: 'radio',
          label: { en: 'Workshop', de: 'Kurs' },
          options: [
            { value: 'Bread', label: { en: 'Bread', de: 'Brotbacken' } },
            { value: 'Pottery', label: { en: 'Pottery', de: 'Töpfern' } },
          ],
        },
      },
    },
    {
      id: 'party',
      title: { en: '{{course}}: when, and how many?', de: '{{course}}: wann und wie viele?' },
      fields: {
        day: { type: 'select', label: { en: 'Day', de: 'Tag' }, options: ({ course }) => SESSIONS[course] },
        adults: { type: 'number', label: { en: 'Adults', de: 'Erwachsene' }, integer: true, min: 1, default: 1 },
        children: { type: 'number', label: { en: 'Children', de: 'Kinder' }, integer: true, min: 0, default: 0 },
      },
      validate: ({ adults, children }) => {
        if (children > adults * 2)
          return {
            children: {
              en: 'Bring one adult for every two children',
              de: 'Auf zwei Kinder muss ein Erwachsener kommen',
            },
          };
      },
    },
    {
      id: 'seat',
      title: { en: 'Your seat', de: 'Ihr Platz' },
      fields: { seat: { type: 'radio', label: { en: 'Seat', de: 'Platz' }, options: SEATS } },
      handler: seatPage,
    },
  ],
  prefill: (ctx) => ({ course: ctx.query.course }),
  onComplete: ({ reference }) => console.log(`Booking ${reference} has come in.`),
});
