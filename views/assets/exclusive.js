// Ticking "None of these" unticks the other boxes, and ticking another unticks it.

// In the capture phase, so that whatever else watches the form sees the result.
addEventListener('input', untickOthers, { capture: true });

function untickOthers({ target }) {
  if (target.type !== 'checkbox' || !target.checked) return;
  for (const other of document.getElementsByName(target.name)) {
    const isRuledOut = 'exclusive' in target.dataset || 'exclusive' in other.dataset;
    if (other !== target && isRuledOut) other.checked = false;
  }
}
