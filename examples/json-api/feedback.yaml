name: feedback
title: Tell us how it went
steps:
  - id: visit
    title: How was your visit?
    fields:
      rating: { type: radio, label: Overall, options: [Good, Fair, Poor] }
      remarks: { type: textarea, label: What should we know?, optional: true }
  - id: contact
    title: Where can we reach you?
    text: We would like to put it right.
    when: rating = "Poor"
    fields:
      email: { type: email, label: Email address, autocomplete: email }
