// The box above a list's ticks, which ticks them all.

const all = document.querySelector('[data-tick-all]');
if (all) {
  const ticks = [...all.form.querySelectorAll('[name="id"]')];
  all.hidden = false;
  all.form.addEventListener('change', ({ target }) => {
    if (target === all) for (const tick of ticks) tick.checked = all.checked;
    all.checked = ticks.every((tick) => tick.checked);
    all.indeterminate = !all.checked && ticks.some((tick) => tick.checked);
  });
}
